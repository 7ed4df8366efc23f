//! What must hold of every claim that a front end makes.

use pasver_certificates::{Annotation, Claim, Source, UnitProof, write_certificate};

/// With every goal left open, the checker can read the claim: its terms are well sorted and closed.
pub fn assert_well_formed(claim: &Claim) {
    let open = claim.units.iter().map(|unit| {
        let (table, goals) = (unit.table.clone(), vec![None; unit.goals().count()]);
        UnitProof { table, goals }.pack(unit)
    });
    pascheck::check(&write_certificate(claim, &open.collect::<Vec<_>>())).unwrap();
}

/// The front end refuses the sources at real places, or gives a well-formed claim.
#[allow(dead_code)]
pub fn generate(sources: &[Source], annotations: &[Annotation]) {
    let input = pasver_vcgen::recorded_input(sources, annotations);
    let mut includes = |path: &str| match path {
        "self" => Ok(sources[0].content.clone()),
        "constants" => Ok(b"const top = 9;".to_vec()),
        _ => Err(pasver_syntax::ABSENT.to_owned()),
    };
    match pasver_vcgen::generate(&input, &mut includes) {
        Ok(generated) => {
            assert_well_formed(&generated.claim);
            assert!(!pasver_vcgen::assumptions(&generated.loaded.program).is_empty());
        }
        Err(rejected) => {
            assert!(!rejected.errors.is_empty());
            for error in rejected.errors {
                assert!(rejected.sources.locate(error.span).line > 0);
            }
        }
    }
}

#[allow(dead_code)]
pub fn source(role: &str, content: &[u8]) -> Source {
    Source {
        role: role.to_owned(),
        name: role.to_owned(),
        content: content.to_vec(),
    }
}
