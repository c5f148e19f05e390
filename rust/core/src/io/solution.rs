//! Checks a solver's output against a formula.
//!
//! It reads the SAT Competition format, and the result file of MiniSat: `SAT`, then the literals.

use std::io::Read;

use super::scanner::{Scanner, Token};
use crate::{Bits, Cnf, Control, Error, Lit, Result};

/// Fails with `Error::Input`, saying why, unless `source` holds one or more models of `cnf`.
/// A model may leave variables out, as long as it satisfies every clause. Returns their number.
pub fn check_solution(cnf: &Cnf, source: impl Read, control: &Control) -> Result<u64> {
    let mut scanner = Scanner::new(source, control)?;
    let (mut claimed, mut bare, mut models) = (false, false, 0);
    let mut value_line = 0;
    let mut open: Option<Bits> = None;
    loop {
        match scanner.token()? {
            Token::End => break,
            Token::Number(0) if bare || scanner.line == value_line => {
                check_model(cnf, &open.take().unwrap_or_default())?;
                models += 1;
            }
            Token::Number(number) if bare || scanner.line == value_line => {
                if number.unsigned_abs() > cnf.variables as u64 {
                    let (token, count) = (scanner.quoted(), cnf.variables);
                    return Err(scanner.error(format!("{token} is not among the formula's {count} variables")));
                }
                let (lit, true_literals) = (Lit::from_dimacs(number as i32), open.get_or_insert_default());
                if true_literals.get((!lit).index()) {
                    return Err(scanner.error(format!("variable {} is given both values", number.abs())));
                }
                true_literals.insert(lit.index());
            }
            Token::Word if scanner.is("v") => value_line = scanner.line,
            Token::Word if scanner.is("s") || is_status(&scanner) => {
                if claimed {
                    return Err(scanner.error("a second status line; give the output of one run"));
                }
                bare = !scanner.is("s");
                if !bare {
                    scanner.token()?;
                }
                if !scanner.is("SATISFIABLE") && !scanner.is("SAT") {
                    return Err(
                        scanner.error(format!("the status is {}, so there is no model to check", scanner.quoted()))
                    );
                }
                claimed = true;
            }
            _ if bare || scanner.line == value_line => {
                return Err(scanner.error(format!("{} is not a literal", scanner.quoted())));
            }
            // Comments, and whatever else a solver prints.
            _ => scanner.skip_line()?,
        }
    }
    match (claimed, open, models) {
        (false, ..) => Err(Error::Input("no \"s SATISFIABLE\" line".into())),
        (_, Some(_), _) => Err(Error::Input("the \"v\" lines do not end in 0; the output may be cut short".into())),
        (.., 0) => Err(Error::Input("no \"v\" lines, so there is no model to check".into())),
        _ => Ok(models),
    }
}

fn is_status(scanner: &Scanner) -> bool {
    scanner.line == 1 && ["SAT", "UNSAT", "INDET"].iter().any(|status| scanner.is(status))
}

fn check_model(cnf: &Cnf, true_literals: &Bits) -> Result<()> {
    const SHOWN: usize = 12;
    let Some(id) = cnf.first_unsatisfied(|lit| true_literals.get(lit.index())) else {
        return Ok(());
    };
    let clause = &cnf.clauses[id];
    let shown: String = clause.iter().take(SHOWN).map(|lit| format!("{lit:?} ")).collect();
    let rest = if clause.len() > SHOWN { "... " } else { "" };
    Err(Error::Input(format!("clause {} is not satisfied: {shown}{rest}0", id + 1)))
}
