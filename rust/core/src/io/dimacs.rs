//! The DIMACS CNF reader.
//!
//! It reads whatever has one clear meaning, warns where the header and the clauses disagree, and
//! refuses what could give a wrong answer.

use std::io::Read;

use super::scanner::{Scanner, Token};
use crate::formula::{MAX_LITERALS, MAX_VARIABLE, above_limit};
use crate::memory::reserve;
use crate::{Bits, Cnf, Control, Error, Result};

const HEADER: &str = "\"p cnf VARIABLES CLAUSES\"";
const SECOND_HEADER: &str = "a second \"p\" line; give one formula at a time";
const LATE_HEADER: &str = "the \"p\" line must come before the clauses";
const WCNF: &str = "this is WCNF (MaxSAT), which is not supported; give plain DIMACS CNF";
const CARDINALITY: &str = "this format has cardinality constraints; encode them as CNF";
const ICNF: &str = "this is iCNF (incremental), which is not supported; give plain DIMACS CNF, and a cube as --assume";
/// The first words of the comments that can change what a count means: its type, projection, weights or multiplier.
const COUNTING_WORDS: [&str; 5] = ["t", "p", "ind", "weights", "must"];

/// What the reader made of an input.
pub struct Parsed {
    /// The clauses as read.
    pub cnf: Cnf,
    /// Each rule that the input broke while keeping one clear meaning.
    pub warnings: Vec<String>,
    /// The variables that `c p show` and `c ind` lines name, in DIMACS numbering, if there are such lines.
    pub shown: Option<Vec<u32>>,
    /// The other comments, each as a line. Unless all were asked for, only those that may speak to a model counter.
    pub comments: String,
}

/// How to read.
#[derive(Clone, Copy, Default)]
pub struct Reading {
    /// Accept a missing header and too few clauses.
    pub relaxed: bool,
    /// Keep all comments.
    pub comments: bool,
}

/// Reads a formula, plain or compressed.
pub fn read_dimacs(source: impl Read, how: Reading, control: &Control) -> Result<Parsed> {
    let mut reader = Reader {
        scanner: Scanner::new(source, control)?,
        cnf: Cnf::default(),
        header: None,
        last_line: 0,
        first_clause_line: None,
        bare_zero_line: None,
        empty_clause_line: None,
        shown: None,
        unended_list_line: None,
        all_comments: how.comments,
    };
    reader.scanner.comments = Some(Default::default());
    reader.read_tokens()?;
    reader.finish(how.relaxed)
}

#[derive(Clone, Copy)]
struct Header {
    variables: usize,
    clauses: usize,
    line: u64,
    /// A lone third number, which one edition of the model counting format uses for the size of the projection.
    third: Option<i64>,
    /// Whether more numbers than that are on the line, which then holds clauses.
    has_clauses: bool,
}

struct Reader<'a> {
    scanner: Scanner<'a>,
    cnf: Cnf,
    header: Option<Header>,
    /// The line of the last number.
    last_line: u64,
    first_clause_line: Option<u64>,
    /// The first bare 0 that the header does not count as a clause.
    bare_zero_line: Option<u64>,
    empty_clause_line: Option<u64>,
    shown: Option<Bits>,
    /// The first `c p show` or `c ind` line without its 0.
    unended_list_line: Option<u64>,
    all_comments: bool,
}

impl Reader<'_> {
    fn read_tokens(&mut self) -> Result<()> {
        loop {
            match self.scanner.token()? {
                Token::Number(number) => self.take_number(number)?,
                Token::Word if self.at_comment() => self.read_comment()?,
                Token::Word if self.scanner.is("p") => self.read_header()?,
                Token::Word if self.scanner.is("%") => return self.read_ending(),
                Token::Word => return Err(self.bad_word()),
                Token::End => return Ok(()),
            }
        }
    }

    #[inline(always)]
    fn take_number(&mut self, number: i64) -> Result<()> {
        self.last_line = self.scanner.line;
        self.first_clause_line.get_or_insert(self.last_line);
        let stored = if number == 0 { self.end_clause() } else { self.cnf.push(number) };
        stored.map_err(|error| self.locate(error, number))
    }

    #[inline(always)]
    fn end_clause(&mut self) -> Result<()> {
        let count = self.cnf.clauses.len();
        if self.cnf.clauses.open_len() == 0 && self.header.is_none_or(|header| count >= header.clauses) {
            self.bare_zero_line.get_or_insert(self.scanner.line);
            if self.header.is_some() {
                return Ok(());
            }
        }
        if self.cnf.clauses.open_len() == 0 {
            self.empty_clause_line.get_or_insert(self.scanner.line);
        }
        self.cnf.end_clause()
    }

    /// After a literal on the same line only a lone `c` starts a comment, so that a slip such as
    /// `1 c2 0` does not lose the rest of a clause.
    fn at_comment(&self) -> bool {
        let inside_clause = self.cnf.clauses.open_len() > 0 && self.last_line == self.scanner.line;
        matches!(self.scanner.text(), [b'c' | b'C', rest @ ..] if rest.is_empty() || !inside_clause)
    }

    fn read_comment(&mut self) -> Result<()> {
        let scanner = &mut self.scanner;
        scanner.begin_comment();
        let has_words = scanner.token_in_line()?.is_some();
        let is_kept = self.all_comments || (has_words && COUNTING_WORDS.iter().any(|word| scanner.is(word)));
        if !is_kept {
            return scanner.drop_comment();
        }
        let is_list = has_words
            && (scanner.is("ind") || (scanner.is("p") && scanner.token_in_line()?.is_some() && scanner.is("show")));
        if is_list && self.read_projection()? { self.scanner.drop_comment() } else { self.scanner.end_comment() }
    }

    /// Reads the rest of a `c p show` or `c ind` line. False if it only begins like a list of variables.
    fn read_projection(&mut self) -> Result<bool> {
        let (mut listed, mut is_ended) = (Vec::new(), false);
        while let Some(token) = self.scanner.token_in_line()? {
            match token {
                Token::Number(0) => is_ended = true,
                Token::Number(variable @ 1..) if variable as u64 <= MAX_VARIABLE => {
                    reserve(&mut listed, 1)?;
                    listed.push(variable as usize);
                    is_ended = false;
                }
                // A remark may follow the 0.
                Token::Word if is_ended => break,
                _ => return Ok(false),
            }
        }
        if !is_ended {
            if listed.is_empty() {
                return Ok(false);
            }
            self.unended_list_line.get_or_insert(self.scanner.line);
        }
        let shown = self.shown.get_or_insert_default();
        listed.into_iter().for_each(|variable| shown.insert(variable));
        Ok(true)
    }

    fn read_header(&mut self) -> Result<()> {
        let line = self.scanner.line;
        let located = |message: String| Error::Input(format!("line {line}: {message}"));
        if self.first_clause_line.is_some() {
            return Err(located(if self.header.is_some() { SECOND_HEADER } else { LATE_HEADER }.into()));
        }
        let malformed = |scanner: &Scanner| {
            let found = if scanner.text().is_empty() { "the end of the input".into() } else { scanner.quoted() };
            located(format!("the header must be {HEADER}, but has {found}"))
        };
        self.scanner.token()?;
        if self.scanner.is("wcnf") {
            return Err(located(WCNF.into()));
        }
        if self.scanner.is("inccnf") || self.scanner.is("icnf") {
            return Err(located(ICNF.into()));
        }
        if self.scanner.is("cnf+") || self.scanner.is("knf") {
            return Err(located(CARDINALITY.into()));
        }
        if self.scanner.is("pcnf") {
            return Err(located(
                "this is an early format of projected counting; write \"p cnf\" and \"c p show\"".into(),
            ));
        }
        if !self.scanner.is("cnf") {
            return Err(malformed(&self.scanner));
        }
        let mut count = |what: &str, limit: u64, power: &str| match self.scanner.token()? {
            _ if self.scanner.line != line => Err(located(format!("the header must be {HEADER} on one line"))),
            Token::Number(count @ 0..) if count as u64 <= limit => Ok(count as usize),
            Token::Number(0..) => Err(located(format!(
                "the header declares {} {what}s, above the {what} limit of {power} = {limit}",
                self.scanner.text().escape_ascii()
            ))),
            _ => Err(malformed(&self.scanner)),
        };
        let variables = count("variable", MAX_VARIABLE, "2^26")?;
        let clauses = count("clause", MAX_LITERALS as u64, "2^30")?;
        // Some converters repeat the header before the first clause.
        let earlier = self.header.replace(Header { variables, clauses, line, third: None, has_clauses: false });
        self.read_rest_of_header()?;
        let sizes = |header: Header| (header.variables, header.clauses, header.third);
        if earlier.is_some() && earlier.map(sizes) != self.header.map(sizes) {
            return Err(located(SECOND_HEADER.into()));
        }
        Ok(())
    }

    /// Reads the header's line to its end. One more number is held back, and several are clauses.
    fn read_rest_of_header(&mut self) -> Result<()> {
        let mut header = self.header.expect("its first numbers were read");
        while let Some(token) = self.scanner.token_in_line()? {
            match token {
                Token::Number(number) if header.third.is_none() && !header.has_clauses => header.third = Some(number),
                Token::Number(number) => {
                    header.has_clauses = true;
                    header.third.take().into_iter().chain([number]).try_for_each(|number| self.take_number(number))?;
                }
                Token::Word if self.at_comment() => self.read_comment()?,
                _ => {
                    self.header = Some(header);
                    return if self.scanner.is("%") { self.read_ending() } else { Err(self.bad_word()) };
                }
            }
        }
        self.header = Some(header);
        let has_open_clause = self.cnf.clauses.open_len() > 0;
        while has_open_clause && self.scanner.token()? != Token::End {
            if !self.at_comment() {
                return Err(crowded(header));
            }
            self.read_comment()?;
        }
        Ok(())
    }

    /// Decides what a third number in the header means, once the rest of the input is known.
    fn settle_third_number(&mut self, header: Header, warnings: &mut Vec<String>) -> Result<()> {
        let Some(third) = header.third else { return Ok(()) };
        let (line, shown) = (header.line, self.shown.as_ref().map(|shown| shown.ones().count() as i64));
        if shown == Some(third) {
            Ok(())
        } else if self.first_clause_line.is_none() && header.clauses == 1 {
            // The whole formula is on this line.
            self.take_number(third)
        } else if third == 0 && self.cnf.clauses.len() == header.clauses {
            warnings.push(format!("line {line}: the 0 after the header is ignored"));
            Ok(())
        } else {
            let projection = shown.map_or("no projection".into(), |size| format!("a projection of {size} variables"));
            Err(Error::Input(format!(
                "line {line}: the header has a third number, {third}, which may be a literal or the size of a \
                 projection, and the input has {projection}; remove it, or move it to its clause"
            )))
        }
    }

    /// SATLIB files end in `%` and `0`. Clauses after that would be lost, so they are refused.
    fn read_ending(&mut self) -> Result<()> {
        loop {
            match self.scanner.token()? {
                Token::End => return Ok(()),
                Token::Number(0) => {}
                Token::Word if self.scanner.is("%") => {}
                Token::Word if self.at_comment() => self.read_comment()?,
                _ => {
                    let token = self.scanner.quoted();
                    return Err(self.scanner.error(format!(
                        "{token} comes after \"%\", which ends the formula; comments start with \"c\""
                    )));
                }
            }
        }
    }

    #[cold]
    fn locate(&self, error: Error, number: i64) -> Error {
        match error {
            Error::Input(_) if number.unsigned_abs() > MAX_VARIABLE => {
                let digits = self.scanner.text().escape_ascii().to_string();
                self.scanner.error(above_limit(digits.trim_start_matches(['-', '+'])))
            }
            Error::Input(message) => self.scanner.error(message),
            other => other,
        }
    }

    fn bad_word(&self) -> Error {
        let token = self.scanner.quoted();
        let starts_clause = self.cnf.clauses.open_len() == 0;
        let is_literal = |text: &[u8]| text.iter().all(|byte| byte.is_ascii_digit() || *byte == b'-');
        self.scanner.error(match &self.scanner.text().to_ascii_lowercase()[..] {
            [b'x', rest @ ..] if starts_clause && is_literal(rest) => {
                format!("{token}: XOR clauses are not supported; encode them as CNF")
            }
            b"a" | b"e" if self.cnf.literals() == 0 => {
                format!(
                    "{token}: this is QDIMACS (a quantified formula), which is not supported; give plain DIMACS CNF"
                )
            }
            b"a" if starts_clause => format!("{token}: {ICNF}"),
            b"h" if starts_clause => format!("{token}: {WCNF}"),
            b"w" if starts_clause => format!(
                "{token}: weight lines, for weighted model counting, are not supported; remove them or start them with \"c\""
            ),
            b"vp" if starts_clause => format!("{token}: this is a model counter's projection; write it as \"c p show\""),
            b"k" | b"b" if starts_clause => format!("{token}: {CARDINALITY}"),
            b"r" | b"d" if self.cnf.literals() == 0 && self.header.is_some() => {
                format!("{token}: random or dependent quantifiers are not supported; give plain DIMACS CNF")
            }
            text if text.contains(&0) => format!(
                "{token} has a zero byte, so this is binary data, UTF-32, or UTF-16 without a byte order mark; save it as UTF-8"
            ),
            b"-0" => format!("{token} is not a literal; variables are numbered from 1"),
            _ => format!("{token} is not a literal; clauses are whole numbers, and comments start with \"c\""),
        })
    }

    fn finish(mut self, relaxed: bool) -> Result<Parsed> {
        let mut warnings = Vec::new();
        if let Some(header) = self.header {
            self.settle_third_number(header, &mut warnings)?;
        }
        warnings.extend(self.unended_list_line.map(|line| format!("line {line}: missing 0 after the projection")));
        let comments = self.scanner.comments.take().unwrap_or_default();
        if comments.is_cut {
            warnings.push("the comments take more than 256 MiB or than fits, so the later ones are dropped".into());
        }
        let comments = comments.into_text()?;
        let shown = self.shown.map(|shown| shown.ones().map(|variable| variable as u32).collect());
        let refuse = |message: String| Err(Error::Input(message));
        let (first, last) = (self.first_clause_line, self.last_line);
        if self.cnf.clauses.open_len() > 0 {
            let expects_one = self.header.is_some_and(|header| header.clauses == 1);
            if self.cnf.clauses.is_empty() && !expects_one && first != Some(last) {
                return refuse(format!("line {last}: clauses must end in 0, and none does; add 0 to each"));
            }
            self.cnf.end_clause()?;
            warnings.push(format!("line {last}: missing 0 after the last clause; the file may be cut short"));
        }
        let found = self.cnf.clauses.len();
        let Some(header) = self.header else {
            let Some(first) = first else {
                return refuse(format!("the input is empty: it has no {HEADER} line and no clauses"));
            };
            if !relaxed {
                return refuse(format!(
                    "line {first}: no \"p cnf\" line before the clauses; add {HEADER}, or pass --relaxed"
                ));
            }
            warnings
                .extend(self.bare_zero_line.map(|line| format!("line {line}: a bare 0 is read as the empty clause")));
            return Ok(Parsed { cnf: self.cnf, warnings, shown, comments });
        };
        let counts = format!("the header declares {} clauses but the input has {found}", header.clauses);
        let disagrees = found != header.clauses || self.bare_zero_line.is_some();
        if let Some(line) = self.empty_clause_line.filter(|_| disagrees) {
            return refuse(format!(
                "line {line}: a 0 makes an empty clause here, and the header's count of clauses is wrong; \
                 variables start at 1, and 0 only ends a clause"
            ));
        }
        if header.has_clauses && last != header.line && disagrees {
            return Err(crowded(header));
        }
        if found < header.clauses && !relaxed {
            let end = self.scanner.line;
            return refuse(format!(
                "line {}: {counts}: it is cut short or missing 0s; pass --relaxed to read it anyway",
                if first.is_some() { last } else { end }
            ));
        }
        if found > header.clauses {
            warnings.push(format!("{counts}; all are read"));
        }
        if self.cnf.variables > header.variables {
            let (declared, highest) = (header.variables, self.cnf.variables);
            warnings.push(format!("the header declares {declared} variables but variable {highest} occurs"));
        }
        warnings.extend(
            self.bare_zero_line.map(|line| format!("line {line}: an extra 0 after the declared clauses is ignored")),
        );
        self.cnf.variables = self.cnf.variables.max(header.variables);
        Ok(Parsed { cnf: self.cnf, warnings, shown, comments })
    }
}

/// The error for numbers after the header's own, when it is unclear whether they are clauses.
fn crowded(header: Header) -> Error {
    let line = header.line;
    Error::Input(format!(
        "line {line}: the header must be {HEADER}, but has more numbers; start the clauses on a new line"
    ))
}
