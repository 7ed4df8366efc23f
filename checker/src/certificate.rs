//! The envelope of a certificate.

use alloc::vec::Vec;

use sha2::{Digest, Sha256};

use crate::error::Fault::{Invalid, Limit, Malformed};
use crate::error::Result;
use crate::limits::MAX_FILE_BYTES;
use crate::stream::Stream;

/// A certificate whose envelope has been read. Its units are not yet decoded or checked.
#[derive(Clone, Debug)]
pub struct Certificate<'a> {
    /// The statement digest.
    pub digest: [u8; 32],
    /// The VC generator's name and version.
    pub generator: &'a str,
    /// The language of the sources.
    pub language: &'a str,
    /// The generator's settings. They have no effect on checking.
    pub options: Vec<(&'a str, &'a str)>,
    /// The embedded files.
    pub sources: Vec<Source<'a>>,
    /// Inferred clauses. They have no effect on checking.
    pub annotations: Vec<Annotation<'a>>,
    /// The names that units cite by index.
    pub names: Vec<&'a str>,
    /// The statement and its proofs.
    pub units: Vec<Unit<'a>>,
}

/// An embedded file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Source<'a> {
    /// `main`, `include` or `rules`.
    pub role: &'a str,
    /// The file's name.
    pub name: &'a str,
    /// The SHA-256 of the content.
    pub digest: &'a [u8],
    /// The file's bytes.
    pub content: &'a [u8],
}

/// Text that was inferred for a place in a source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Annotation<'a> {
    /// The source's index, the line and the column.
    pub position: [u32; 3],
    /// The clauses.
    pub text: &'a str,
}

/// One unit, still packed.
#[derive(Clone, Copy, Debug)]
pub struct Unit<'a> {
    /// For people only.
    pub name: &'a str,
    /// The streams `tables` and `items`.
    pub statement: [&'a [u8]; 2],
    /// The streams `tables` and `goals`.
    pub proof: [&'a [u8]; 2],
}

impl<'a> Certificate<'a> {
    /// Reads the envelope and compares each source with its digest.
    pub fn read(bytes: &'a [u8]) -> Result<Self> {
        Limit.unless(
            bytes.len() <= MAX_FILE_BYTES,
            "the file is larger than 1 GiB",
        )?;
        let input = &mut Stream::new(bytes);
        let length = input.array_length();
        Malformed.unless(input.text() == Ok("pcert"), "this is not a certificate")?;
        Malformed.unless(input.uint()? == 1, "the format version is unknown")?;
        Malformed.unless(length? == 4, "a CBOR array has the wrong length")?;
        let mut certificate = Self::read_claim(input)?;
        input.tuple(certificate.units.len())?;
        for unit in &mut certificate.units {
            input.tuple(2)?;
            unit.proof = [input.bytes()?, input.bytes()?];
        }
        input.finish()?;
        for source in &certificate.sources {
            Malformed.unless(source.digest.len() == 32, "a digest is not 32 bytes long")?;
            let matches = Sha256::digest(source.content)[..] == *source.digest;
            Invalid.unless(matches, "a source does not have its digest")?;
        }
        for annotation in &certificate.annotations {
            let exists = (annotation.position[0] as usize) < certificate.sources.len();
            Malformed.unless(exists, "an annotation names no source")?;
        }
        Ok(certificate)
    }

    fn read_claim(input: &mut Stream<'a>) -> Result<Self> {
        let start = input.rest;
        input.tuple(7)?;
        Ok(Certificate {
            generator: input.text()?,
            language: input.text()?,
            options: input.array(|input| {
                input.tuple(2)?;
                Ok((input.text()?, input.text()?))
            })?,
            sources: input.array(|input| {
                input.tuple(4)?;
                Ok(Source {
                    role: input.text()?,
                    name: input.text()?,
                    digest: input.bytes()?,
                    content: input.bytes()?,
                })
            })?,
            annotations: input.array(|input| {
                input.tuple(4)?;
                let position = [input.uint()?, input.uint()?, input.uint()?];
                let text = input.text()?;
                Ok(Annotation { position, text })
            })?,
            names: input.array(Stream::text)?,
            units: input.array(|input| {
                input.tuple(3)?;
                Ok(Unit {
                    name: input.text()?,
                    statement: [input.bytes()?, input.bytes()?],
                    proof: [&[], &[]],
                })
            })?,
            digest: Sha256::digest(&start[..start.len() - input.rest.len()]).into(),
        })
    }
}
