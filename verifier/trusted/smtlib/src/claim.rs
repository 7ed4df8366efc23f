//! The claim of a certificate: a script, and a unit for each query that is claimed.

use pasver_certificates::{Claim, Guide, Source, Unit};

use crate::{Command, Error, GENERATOR, LANGUAGE, MAX_CLAIM_SIZE, Reader, Script};

/// The option that lists the claimed queries. A claim of the first query alone lacks it.
const QUERIES: &str = "queries";

/// The claim that the queries with these numbers, whose units are given, are unsatisfiable.
pub fn claim_of(name: &str, bytes: &[u8], numbers: &[usize], units: Vec<Unit>) -> Claim {
    let list = Vec::from_iter(numbers.iter().map(usize::to_string)).join(" ");
    Claim {
        generator: GENERATOR.to_owned(),
        language: LANGUAGE.to_owned(),
        options: Vec::from_iter((numbers != [1]).then(|| (QUERIES.to_owned(), list))),
        sources: vec![Source {
            role: "main".to_owned(),
            name: name.to_owned(),
            content: bytes.to_vec(),
        }],
        units,
        ..Claim::default()
    }
}

/// The numbers of the queries that a claim's options list, unless the list is malformed.
pub fn claimed_queries(options: &[(&str, &str)]) -> Option<Vec<usize>> {
    let listed = options.iter().find(|option| option.0 == QUERIES);
    let words = listed.map_or("1", |option| option.1).split(' ');
    words.map(|word| word.parse().ok()).collect()
}

/// A claim, and how it relates to its script.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Coverage {
    /// It has a unit for each query that was asked for.
    pub claim: Claim,
    /// The advice on the quantifiers of each unit.
    pub guides: Vec<Vec<Guide>>,
    /// How many queries were read, claimed or not.
    pub queries: usize,
    /// Whether a claimed query has datatypes, or a theory that is left uninterpreted.
    pub is_approximate: bool,
    /// What ended the reading, after the last claimed query.
    pub refusal: Option<Error>,
}

/// Reads a script for the queries with these numbers, which count from 1 and must ascend.
pub fn read_queries(name: &str, bytes: &[u8], numbers: &[usize]) -> Result<Coverage, Error> {
    let mut reader = Reader::of(bytes.to_vec());
    let (mut units, mut guides, mut size, mut is_approximate) = (Vec::new(), Vec::new(), 0, false);
    let refusal = loop {
        match reader.next_command() {
            Ok(Some(Command::Check)) if numbers.get(units.len()) == Some(&reader.queries()) => {
                if size > MAX_CLAIM_SIZE {
                    return Err(reader.error("the claimed queries are too large".to_owned()));
                }
                let query = reader.query()?;
                size += query.size();
                is_approximate |= query.is_approximate;
                units.push(query.unit);
                guides.push(query.guides);
            }
            Ok(Some(_)) => {}
            Ok(None) => break None,
            Err(error) => break Some(error),
        }
    };
    if let Some(missing) = numbers.get(units.len()) {
        let message = format!("the script has no `check-sat` for the claimed query {missing}");
        return Err(refusal.unwrap_or_else(|| reader.error(message)));
    }
    Ok(Coverage {
        claim: claim_of(name, bytes, numbers, units),
        guides,
        queries: reader.queries(),
        is_approximate,
        refusal,
    })
}

/// Reads a script that has one query, with nothing left uninterpreted, and that asks for nothing
/// but models. `name` and `bytes` are embedded in the claim as its source.
pub fn read(name: &str, bytes: &[u8]) -> Result<Script, Error> {
    let mut reader = Reader::of(bytes.to_vec());
    let (mut unit, mut model_requests) = (None, 0);
    while let Some(command) = reader.next_command()? {
        let refusal = match command {
            Command::Check if unit.is_some() => "a second `check-sat` is not supported here",
            Command::Check => match reader.query()? {
                query if query.is_approximate => "this query's theories are not supported here",
                query => {
                    unit = Some(query.unit);
                    continue;
                }
            },
            Command::Request("get-model", _) if unit.is_some() => {
                model_requests += 1;
                continue;
            }
            Command::Request("get-model", _) => "`get-model` must follow `check-sat`",
            Command::Request(..) | Command::Values(_) => "this command is not supported here",
            Command::Option(keyword, value) => match (&*keyword, &*value) {
                (":print-success", value) if value != "false" => {
                    "`:print-success` is not supported here"
                }
                _ => continue,
            },
            _ => continue,
        };
        return Err(reader.error(refusal.to_owned()));
    }
    let unit = unit.ok_or_else(|| reader.error("the script has no `check-sat`".to_owned()))?;
    Ok(Script {
        claim: claim_of(name, bytes, &[1], vec![unit]),
        model_requests,
    })
}
