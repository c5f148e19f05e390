//! Tells what a file holds, so that no output takes a formula's place and only a proof is ever removed.

use std::io::Read;

use super::scanner::{Scanner, Token};
use crate::{Control, Error, Result};

/// A file is judged by this many lines of text, or by this many lines of a proof once one of them is a deletion.
const ENOUGH_LINES: usize = 100;

/// What a file holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contents {
    /// A DIMACS header.
    Formula,
    /// Clauses without a header, or an archive or damaged data that may hold a formula.
    MaybeFormula,
    /// Text DRAT: nothing but lemmas, with deletions among them or the empty clause last.
    Proof,
    /// A lone 0. That is the shortest proof, but it could be anything.
    Zero,
    /// None of these.
    Other,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Line {
    Comment,
    Header,
    /// Literals, and then one 0.
    Clause,
    /// The same after a `d`.
    Deletion,
    EmptyClause,
    /// Other numbers, which are not all 0s and 1s as a saved assignment's are.
    Numbers,
    Text,
}

/// Reads as much of `source` as it takes to tell.
pub fn contents_of(source: impl Read, control: &Control) -> Result<Contents> {
    match Scanner::new(source, control).and_then(classify) {
        Err(Error::Input(_)) => Ok(Contents::MaybeFormula),
        result => result,
    }
}

fn classify(mut scanner: Scanner) -> Result<Contents> {
    let (mut texts, mut lemmas, mut deletes) = (0, 0, false);
    let (mut has_clauses, mut only_lemmas, mut is_refuted) = (false, true, false);
    while texts < ENOUGH_LINES && !(deletes && lemmas >= ENOUGH_LINES) {
        let Some(line) = next_line(&mut scanner)? else { break };
        only_lemmas &= !is_refuted && matches!(line, Line::Clause | Line::Deletion | Line::EmptyClause);
        match line {
            Line::Header => return Ok(Contents::Formula),
            Line::Comment => continue,
            Line::Text => texts += 1,
            // The tables inside a PDF file have lines of numbers too.
            Line::Numbers if texts > 0 => texts += 1,
            Line::Clause | Line::Numbers => has_clauses = true,
            Line::Deletion => deletes = true,
            Line::EmptyClause => {}
        }
        (lemmas, is_refuted) = (lemmas + 1, line == Line::EmptyClause);
    }
    Ok(match (only_lemmas, deletes || is_refuted) {
        (true, true) if !has_clauses && !deletes => Contents::Zero,
        (true, true) => Contents::Proof,
        _ if has_clauses && !deletes => Contents::MaybeFormula,
        _ => Contents::Other,
    })
}

/// Reads the next line that is not blank.
fn next_line(scanner: &mut Scanner) -> Result<Option<Line>> {
    let first = scanner.token()?;
    let line = match first {
        Token::End => return Ok(None),
        Token::Number(_) => numbers(scanner, Some(first))?,
        Token::Word if matches!(scanner.text(), [b'c' | b'C', ..]) => Line::Comment,
        // Every format of clauses has a name such as cnf, wcnf or knf.
        Token::Word if scanner.is("p") => match scanner.token_in_line()? {
            Some(_) if scanner.text().to_ascii_lowercase().windows(2).any(|pair| pair == b"nf") => Line::Header,
            _ => Line::Text,
        },
        // A deletion in DRAT, or a hard clause in WCNF.
        Token::Word if scanner.is("d") || scanner.is("h") => {
            let (deletes, token) = (scanner.is("d"), scanner.token_in_line()?);
            match numbers(scanner, token)? {
                Line::Clause if deletes => Line::Deletion,
                Line::Clause => Line::Numbers,
                _ => Line::Text,
            }
        }
        Token::Word => Line::Text,
    };
    scanner.skip_line().map(|()| Some(line))
}

/// Judges the rest of a line, from `token` on.
fn numbers(scanner: &mut Scanner, mut token: Option<Token>) -> Result<Line> {
    let (mut count, mut zeros, mut last, mut only_bits) = (0, 0, None, true);
    while let Some(Token::Number(number)) = token {
        (count, zeros, last) = (count + 1, zeros + usize::from(number == 0), Some(number));
        only_bits &= matches!(number, 0 | 1);
        token = scanner.token_in_line()?;
    }
    let has_comment = token.is_some() && last == Some(0) && scanner.is("c");
    Ok(match (token, last) {
        (None, Some(0)) if count == 1 => Line::EmptyClause,
        (None, Some(0)) if zeros == 1 && (count == 2 || !only_bits) => Line::Clause,
        _ if (token.is_none() || has_comment) && !only_bits => Line::Numbers,
        _ => Line::Text,
    })
}
