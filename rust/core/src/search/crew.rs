//! Threads that the caller lends to a kernel whose state is too large to travel between tasks.

use crate::Result;

/// A job for one member of a crew.
pub type Job<'a> = Box<dyn FnOnce() -> Result<()> + Send + 'a>;

/// Runs jobs side by side.
pub trait Crew: Sync {
    /// How many jobs can run at once.
    fn size(&self) -> usize;

    /// Returns when all jobs have ended, with the error of one that failed.
    fn run(&self, jobs: Vec<Job>) -> Result<()>;
}

impl dyn Crew + '_ {
    /// Runs `work` on each item, as a job of its own.
    pub fn each<T: Send>(&self, items: &mut [T], work: impl Fn(&mut T) -> Result<()> + Sync) -> Result<()> {
        let work = &work;
        self.run(items.iter_mut().map(|item| Box::new(move || work(item)) as Job).collect())
    }

    /// Runs two different jobs. Each may use the crew itself.
    pub fn both<A: Send, B: Send>(
        &self,
        first: impl FnOnce() -> Result<A> + Send,
        second: impl FnOnce() -> Result<B> + Send,
    ) -> Result<(A, B)> {
        let (mut one, mut other) = (None, None);
        self.run(vec![
            Box::new(|| first().map(|value| one = Some(value))),
            Box::new(|| second().map(|value| other = Some(value))),
        ])?;
        Ok(one.zip(other).expect("both have ended"))
    }
}

/// A crew of this size whose members take turns in the calling thread.
pub struct InTurn(pub usize);

impl Crew for InTurn {
    fn size(&self) -> usize {
        self.0
    }

    fn run(&self, jobs: Vec<Job>) -> Result<()> {
        jobs.into_iter().try_for_each(|job| job())
    }
}
