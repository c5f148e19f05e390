//! The limits of `ulimit -v` and `ulimit -d`. Only Linux enforces them.
#![allow(unsafe_code)]

#[cfg(target_os = "linux")]
mod system {
    use std::io::Read;

    /// On the address space, and on the data.
    fn limits() -> [Option<usize>; 2] {
        [libc::RLIMIT_AS, libc::RLIMIT_DATA].map(|resource| {
            let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
            // SAFETY: it writes only to `limit`.
            unsafe { libc::getrlimit(resource, &mut limit) };
            (limit.rlim_cur != libc::RLIM_INFINITY).then_some(limit.rlim_cur as usize)
        })
    }

    /// Whether the process has a limit.
    pub fn any() -> bool {
        limits() != [None; 2]
    }

    /// The bytes that the limits still allow, if that can be told. It allocates nothing.
    pub fn room() -> Option<usize> {
        let mut text = [0; 160];
        let length = std::fs::File::open("/proc/self/statm").ok()?.read(&mut text).ok()?;
        let mut pages = str::from_utf8(&text[..length]).ok()?.split(' ').map(|number| number.parse::<usize>().ok());
        let used = [pages.next()??, pages.nth(4)??];
        // SAFETY: it only reads a constant.
        let page = unsafe { libc::sysconf(libc::_SC_PAGESIZE) } as usize;
        limits().into_iter().zip(used).filter_map(|(limit, used)| Some(limit?.saturating_sub(used * page))).min()
    }
}

#[cfg(not(target_os = "linux"))]
mod system {
    pub fn any() -> bool {
        false
    }

    pub fn room() -> Option<usize> {
        None
    }
}

pub use system::{any, room};
