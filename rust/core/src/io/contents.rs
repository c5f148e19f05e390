//! Tells a formula from a proof, so that an output never takes a formula's place.

use std::io::Read;

use super::scanner::{Scanner, Token};
use crate::{Control, Error, Result};

/// What a file holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contents {
    /// A header, clauses that do not end in the empty one, or an archive that may hold either.
    Formula,
    /// Clauses without a header, with deletions among them or the empty clause last.
    Proof,
    /// Nothing that starts like either.
    Other,
}

/// A damaged or unsupported formula counts as a formula.
pub fn contents_of(source: impl Read, control: &Control) -> Result<Contents> {
    match Scanner::new(source, control).and_then(classify) {
        Err(Error::Input(_)) => Ok(Contents::Formula),
        result => result,
    }
}

fn classify(mut scanner: Scanner) -> Result<Contents> {
    // The lines of other text that may stand before a header.
    let mut patience = 100;
    let (mut contents, mut inside_clause) = (Contents::Other, false);
    loop {
        match scanner.token()? {
            Token::Number(number) => {
                contents = if number == 0 && !inside_clause { Contents::Proof } else { Contents::Formula };
                inside_clause = number != 0;
            }
            Token::Word if scanner.is("p") || scanner.is("h") => return Ok(Contents::Formula),
            Token::Word if scanner.is("d") && patience == 100 => return Ok(Contents::Proof),
            Token::Word if matches!(scanner.text(), [b'c' | b'C', ..]) => scanner.skip_line()?,
            Token::Word if contents != Contents::Other => return Ok(Contents::Formula),
            Token::Word if patience > 0 => {
                patience -= 1;
                scanner.skip_line()?;
            }
            Token::Word | Token::End => return Ok(contents),
        }
    }
}
