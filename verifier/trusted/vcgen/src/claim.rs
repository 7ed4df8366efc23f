//! From sources to a certificate's claim, and back from a claim to its sources.

use std::sync::Arc;

use pasver_certificates::{Annotation, Claim, Position, Source, Unit};
use pasver_semantics::{
    BlockId, BlockKind, FrontEnd, Input, Law, NamedFile, Origin, PascalFrontEnd, Program,
};
use pasver_syntax::{Diagnostic, Loader, Location, Role, Sources, Span, recorded_name};

use crate::lower;
use crate::observer::{Draft, Observer, Probes};

/// Changes whenever some source gives a different statement.
pub const GENERATOR: &str = concat!("pasver ", env!("CARGO_PKG_VERSION"));
/// The language that a claim of [`generate`] names.
pub const LANGUAGE: &str = "pascal-f";

/// A program that is ready to be lowered.
#[derive(Clone, Debug)]
pub struct Loaded {
    /// Its texts.
    pub sources: Sources,
    /// Its meaning.
    pub program: Program,
    /// What has read it.
    pub front_end: Arc<dyn FrontEnd>,
}

/// A program that has no statement.
#[derive(Clone, Debug)]
pub struct Rejected {
    /// The texts that were read.
    pub sources: Sources,
    /// The errors of the first phase that found any.
    pub errors: Vec<Diagnostic>,
}

/// A program and all that a certificate claims about it.
#[derive(Clone, Debug)]
pub struct Generated {
    /// The program.
    pub loaded: Loaded,
    /// The claim.
    pub claim: Claim,
}

/// The whole trusted path from Pascal-F sources to statement.
///
/// The calling thread needs [`pasver_syntax::limits::STACK_BYTES`] of stack.
pub fn generate(input: &Input, loader: &mut dyn Loader) -> Result<Generated, Rejected> {
    generate_with(Arc::new(PascalFrontEnd), input, loader)
}

/// The same for any language.
pub fn generate_with(
    front_end: Arc<dyn FrontEnd>,
    input: &Input,
    loader: &mut dyn Loader,
) -> Result<Generated, Rejected> {
    let loaded = Loaded::with(front_end, input, loader)?;
    let mut claim = loaded.empty_claim();
    claim
        .units
        .extend(loaded.units().into_iter().map(|block| loaded.lower(block)));
    Ok(Generated { loaded, claim })
}

impl Loaded {
    /// Parses and checks a Pascal-F program.
    pub fn new(input: &Input, loader: &mut dyn Loader) -> Result<Loaded, Rejected> {
        Loaded::with(Arc::new(PascalFrontEnd), input, loader)
    }

    /// The same for any language.
    pub fn with(
        front_end: Arc<dyn FrontEnd>,
        input: &Input,
        loader: &mut dyn Loader,
    ) -> Result<Loaded, Rejected> {
        let mut sources = Sources::default();
        match front_end.load(input, loader, &mut sources) {
            Ok(program) => Ok(Loaded {
                sources,
                program,
                front_end,
            }),
            Err(errors) => Err(Rejected { sources, errors }),
        }
    }

    /// The blocks that have a unit, in the order of the statement: definitions and rules come
    /// first, and the main program last.
    pub fn units(&self) -> Vec<BlockId> {
        let inner = self.program.block_ids().skip(1);
        let with_code = inner.filter(|&id| match self.program[id].origin {
            Origin::Written => self.program[id].kind != BlockKind::Rule,
            Origin::Unsupported(_) => true,
            Origin::Library => false,
        });
        let laws = self.program.laws.iter().filter(|law| law.needs_proof());
        let laws = laws.map(Law::block);
        let laws = laws.chain(self.program.shape_laws.keys().copied());
        laws.chain(with_code).chain([BlockId::MAIN]).collect()
    }

    /// One block's unit.
    pub fn lower(&self, block: BlockId) -> Unit {
        self.lower_observed(block, &Default::default(), &mut ()).0
    }

    /// The same, for a tool that explains failures or looks for invariants.
    pub fn lower_observed(
        &self,
        block: BlockId,
        probes: Probes<'_>,
        observer: &mut dyn Observer,
    ) -> (Unit, Draft) {
        lower::unit(self, block, probes, observer)
    }

    /// The claim without its units.
    pub fn empty_claim(&self) -> Claim {
        let mut claim = Claim {
            generator: GENERATOR.to_owned(),
            language: self.front_end.language().to_owned(),
            options: self.front_end.options(&self.program),
            ..Claim::default()
        };
        for file in self.sources.files() {
            let role = match file.role {
                Role::Main => "main",
                Role::Include => "include",
                Role::Rules => "rules",
                Role::Library => continue,
                Role::Annotation(anchor) => {
                    let (position, text) = (self.position(anchor), file.text.clone());
                    claim.annotations.push(Annotation { position, text });
                    continue;
                }
            };
            claim.sources.push(Source {
                role: role.to_owned(),
                name: recorded_name(&file.path),
                content: file.bytes.clone(),
            });
        }
        claim
    }

    /// Where a span starts, as a certificate records it.
    pub fn position(&self, span: Span) -> Position {
        let Location { file, line, column } = self.sources.locate(span);
        Position {
            source: file as u32,
            line,
            column,
        }
    }
}

/// The input that a claim with these sources and annotations says it came from.
pub fn recorded_input(sources: &[Source], annotations: &[Annotation]) -> Input {
    let named = |source: &Source| NamedFile {
        name: source.name.clone(),
        bytes: source.content.clone(),
    };
    let located = |Annotation { position, text }: &Annotation| {
        let (file, line, column) = (position.source as usize, position.line, position.column);
        (Location { file, line, column }, text.clone())
    };
    Input {
        main: sources.first().map(named).unwrap_or_default(),
        rules: (sources.iter().filter(|source| source.role == "rules"))
            .map(named)
            .collect(),
        annotations: annotations.iter().map(located).collect(),
    }
}
