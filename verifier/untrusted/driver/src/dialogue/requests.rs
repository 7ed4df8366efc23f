//! Options, and the commands that ask about the last answer or about the solver.

use std::collections::BTreeMap;
use std::time::Duration;

use pasver_certificates::{Term, UnitProof};
use pasver_prover::Model;
use pasver_smt::{
    decisive_literals, model_as_listing, model_of_first, on_one_line, symbol_text, value_text,
};
use pasver_smtlib::{Query, Reader};

/// A response, or the text of an error after which the dialogue goes on.
pub type Response = Result<String, String>;

#[derive(Default)]
pub struct Options {
    pub prints_success: bool,
    pub query_time: Option<Duration>,
    /// z3's `:model.v2`, which Boogie sets.
    lists_models: bool,
    /// Those that have an effect.
    values: BTreeMap<String, String>,
}

impl Options {
    /// Other options tune other solvers, or switch on what is always there.
    pub fn set(&mut self, keyword: String, value: String) -> Result<(), String> {
        match (&*keyword.to_ascii_lowercase(), &*value) {
            (":print-success", "true" | "false") => self.prints_success = value == "true",
            (":print-success", _) => return Err(format!("`{keyword}` takes true or false")),
            (":global-declarations", "true" | "false") => {}
            (":model.v2" | ":model_v2", _) => self.lists_models = value == "true",
            (":timeout" | ":soft_timeout" | ":tlimit-per", _) => {
                let seconds = value.parse().map(|milliseconds: f64| milliseconds / 1000.0);
                let time = seconds
                    .ok()
                    .and_then(|it| Duration::try_from_secs_f64(it).ok());
                let refusal = || format!("`{keyword}` takes a number of milliseconds");
                self.query_time = Some(time.ok_or_else(refusal)?);
            }
            _ => return Ok(()),
        }
        self.values.insert(keyword, value);
        Ok(())
    }

    fn get(&self, keyword: &str) -> &str {
        match (self.values.get(keyword), keyword) {
            (Some(value), _) => value,
            (_, ":print-success" | ":global-declarations") => "false",
            (_, ":produce-models" | ":produce-unsat-cores" | ":produce-unsat-assumptions") => {
                "true"
            }
            (_, ":regular-output-channel") => "\"stdout\"",
            _ => "unsupported",
        }
    }
}

/// Why an answer is `unknown`.
#[derive(Clone, Copy)]
pub enum Doubt {
    Time,
    Steps,
    Limit,
    Technique,
    Theory,
}

impl Doubt {
    pub fn sentence(self) -> &'static str {
        match self {
            Doubt::Time => "the time limit was reached",
            Doubt::Steps => "the prover ran out of steps or memory; --budget gives it more steps",
            Doubt::Limit => "a proof was found, but it would pass a limit of the checker",
            Doubt::Technique => "the prover has no technique that decides this script",
            Doubt::Theory => {
                "a model was found, but not for the true meaning of datatypes, reals, \
                 bit-vectors, floating point or strings"
            }
        }
    }

    /// The words that clients know from other solvers.
    fn word(self) -> &'static str {
        match self {
            Doubt::Time => "timeout",
            Doubt::Steps | Doubt::Limit => "resourceout",
            Doubt::Technique | Doubt::Theory => "incomplete",
        }
    }
}

/// What is left of the last query, until the assertions change.
#[derive(Default)]
pub enum Evidence {
    #[default]
    None,
    Core(Core),
    /// After `unknown` the model is only a candidate, and there may be none.
    Model(Box<Query>, Option<Model>),
}

impl Evidence {
    /// Where there is no candidate, responses are empty: Boogie asks after a time-out too, and
    /// then waits for ever on an error, or follows made-up values round in a circle.
    fn model(&mut self) -> Result<Option<(&mut Query, &Model)>, String> {
        match self {
            Evidence::Model(query, model) => Ok(model.as_ref().map(|it| (&mut **query, it))),
            _ => Err("there is no model, as the answer is not sat".to_owned()),
        }
    }
}

/// The named assertions and the assumed literals that a proof uses.
#[derive(Default)]
pub struct Core {
    names: Vec<String>,
    literals: Vec<String>,
}

impl Core {
    pub fn of(reader: &Reader, query: &Query, proof: &UnitProof) -> Core {
        let mut named = reader.assertion_names().flatten();
        if named.next().is_none() && reader.assumed_texts().next().is_none() {
            return Core::default();
        }
        let used = pasver_smt::used_items(&query.unit, proof);
        let (asserted, assumed) = used.split_at(reader.assertion_names().count());
        let names = reader.assertion_names().zip(asserted).filter(|it| *it.1);
        let literals = reader.assumed_texts().zip(assumed).filter(|it| *it.1);
        Core {
            names: names.filter_map(|it| it.0).map(symbol_text).collect(),
            literals: literals.map(|it| on_one_line(it.0)).collect(),
        }
    }
}

/// All that requests are answered from.
#[derive(Default)]
pub struct Knowledge {
    pub options: Options,
    pub evidence: Evidence,
    /// Why the last answer is `unknown`.
    pub doubt: Option<Doubt>,
    /// The steps of all queries so far.
    pub steps: u64,
}

impl Knowledge {
    pub fn request(&mut self, reader: &Reader, name: &str, argument: &str) -> Response {
        match (name, &self.evidence) {
            ("echo", _) => Ok(on_one_line(argument)),
            ("get-info", _) => self.information(argument),
            ("get-option", _) => Ok(self.options.get(argument).to_owned()),
            ("get-model", _) => Ok(match self.evidence.model()? {
                Some((query, model)) if self.options.lists_models => {
                    model_as_listing(query.declared, &query.unit.table, model)
                }
                Some((query, model)) => model_of_first(query.declared, &query.unit.table, model),
                None => "()".to_owned(),
            }),
            ("labels", _) => self.labels(reader),
            ("get-unsat-core", Evidence::Core(core)) => Ok(format!(
                "({})",
                [&core.names[..], &core.literals].concat().join(" ")
            )),
            (_, Evidence::Core(core)) => Ok(format!("({})", core.literals.join(" "))),
            _ => Err("there is no core, as the answer is not unsat".to_owned()),
        }
    }

    fn information(&self, keyword: &str) -> Response {
        let value = match keyword {
            ":name" => "\"pasver\"",
            ":version" => concat!('"', env!("CARGO_PKG_VERSION"), '"'),
            ":authors" => "\"the pasver project\"",
            ":error-behavior" => "immediate-exit",
            // Why3 asks after every answer, and takes an error for a failure of the prover.
            ":reason-unknown" => self.doubt.map_or("\"\"", Doubt::word),
            ":all-statistics" => return Ok(format!("(:steps {})", self.steps)),
            _ => return Ok("unsupported".to_owned()),
        };
        Ok(format!("({keyword} {value})"))
    }

    pub fn values(&mut self, reader: &Reader, terms: &[(String, Term)]) -> Response {
        let Some((query, model)) = self.evidence.model()? else {
            return Ok("()".to_owned());
        };
        let mut pairs = Vec::new();
        for (text, term) in terms {
            let (text, (table, term)) = (on_one_line(text), reader.locate(query, *term));
            let value = model.evaluate(table, term);
            let value = value.ok_or_else(|| format!("the model gives no value to {text}"))?;
            let value = value_text(table, table.sort(term), &value);
            pairs.push(format!("({text} {value})"));
        }
        Ok(format!("({})", pairs.join("\n ")))
    }

    fn labels(&mut self, reader: &Reader) -> Response {
        let Some((query, model)) = self.evidence.model()? else {
            return Ok("(labels)".to_owned());
        };
        let assumptions = query.unit.items.iter().filter(|item| item.goal.is_none());
        let roots = Vec::from_iter(assumptions.map(|item| item.formula));
        let decisive = decisive_literals(&query.unit.table, model, &roots);
        let mut text = "(labels".to_owned();
        for label in reader.labels() {
            if decisive.contains(&reader.locate(query, label.literal).1) {
                text += &format!(" {}", symbol_text(&label.name));
            }
        }
        Ok(text + ")")
    }
}
