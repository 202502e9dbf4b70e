//! The output files that EstimNetDirected settings ask for, in the form that its scripts read.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::study::Study;
use crate::config::EstimnetFiles;
use crate::error::{Error, Result, refuse};
use crate::estimate::Trace;
use crate::family::{Problem, TermInfo};
use crate::graph::{Network, Tie};
use crate::read::{Format, write_network};
use crate::store::write_atomically;

/// Each method writes only what the settings ask for, and so nothing for TOML.
pub(crate) struct EstimnetOutput<'a> {
    study: &'a Study,
    files: Option<&'a EstimnetFiles>,
    headings: Vec<String>,
}

impl<'a> EstimnetOutput<'a> {
    pub fn new(study: &'a Study) -> Self {
        let (estimnet, terms) = (study.settings.estimnet.as_ref(), study.model.terms());
        let given = estimnet.map(|estimnet| &estimnet.headings).filter(|given| given.len() == terms.len());
        // R splits a header at spaces, and gives quotes and `#` a meaning.
        let is_special =
            |letter: char| letter.is_whitespace() || letter.is_control() || "'\"#".contains(letter);
        let heading =
            |index: usize| given.map_or(&terms[index].name, |given| &given[index]).replace(is_special, "_");
        Self {
            study,
            files: estimnet.map(|estimnet| &estimnet.files),
            headings: (0..terms.len()).map(heading).collect(),
        }
    }

    /// Each prefix with its extension, and each whole name.
    fn names(&self) -> Vec<(&'a PathBuf, Option<&'static str>)> {
        let names = match self.files {
            Some(EstimnetFiles::Fit { theta, difference, observed, network, .. }) => vec![
                (Some(theta), Some("txt")),
                (Some(difference), Some("txt")),
                (observed.as_ref(), Some("txt")),
                (network.as_ref(), Some("net")),
            ],
            Some(EstimnetFiles::Simulation { statistics, networks }) => {
                vec![(statistics.as_ref(), None), (networks.as_ref(), Some("net"))]
            }
            None => vec![],
        };
        names.into_iter().filter_map(|(name, extension)| Some((name?, extension))).collect()
    }

    /// Makes the folders, and refuses before any work is done if an output could replace an input.
    pub fn prepare(&self) -> Result<()> {
        self.names().into_iter().try_for_each(|(name, extension)| self.prepare_for(name, extension))
    }

    fn prepare_for(&self, name: &Path, extension: Option<&str>) -> Result<()> {
        let example = extension.map_or(name.into(), |extension| numbered(name, 0, extension));
        let folder = Path::new(".").join(example.parent().unwrap_or(Path::new("")));
        std::fs::create_dir_all(&folder).map_err(|error| Error::cannot_write(&folder, error))?;
        let there = extension.map_or(vec![example], |extension| existing(name, extension));
        let is_input = |path: &&PathBuf| {
            let same = |input: &Path| {
                input.canonicalize().is_ok_and(|input| Some(input) == path.canonicalize().ok())
            };
            self.study.files().any(|input| same(&input.path))
        };
        if let Some(path) = there.iter().find(is_input) {
            refuse!(
                "{} is an input, and has a name that the settings give to output; rename one",
                path.display()
            );
        }
        Ok(())
    }

    /// Whether the settings are those of a simulation, and name its files.
    pub fn is_simulation(&self) -> bool {
        matches!(self.files, Some(EstimnetFiles::Simulation { .. }))
    }

    pub fn write_observed(&self, chain: usize) -> Result<()> {
        let Some(EstimnetFiles::Fit { observed: Some(prefix), first_suffix, .. }) = self.files else {
            return Ok(());
        };
        self.prepare_for(prefix, Some("txt"))?;
        write_atomically(&numbered(prefix, first_suffix.unwrap_or(0) + chain as u64, "txt"), |out| {
            write_row(out, &self.headings)?;
            write_row(out, self.study.model.terms().iter().map(|term| term.observed))
        })
    }

    /// A chain's network at the end of EE.
    pub fn write_final_network(&self, chain: usize, ties: &[Tie]) -> Result<()> {
        let Some(EstimnetFiles::Fit { network: Some(prefix), first_suffix, .. }) = self.files else {
            return Ok(());
        };
        let network = self.study.model.network().with_ties(ties.to_vec());
        write_pajek(&numbered(prefix, first_suffix.unwrap_or(0) + chain as u64, "net"), &network)
    }

    /// Whether the settings number their files from a base. EstimNetDirected's users give each serial job
    /// its own base, one apart, so files from a job's other chains would replace those of the next jobs.
    pub fn has_suffix_base(&self) -> bool {
        matches!(self.files, Some(EstimnetFiles::Fit { first_suffix: Some(_), .. }))
    }

    /// The theta, dzA and observed-statistics files of a finished chain. They hold the start and EE, and
    /// not the check, which the scripts would average in. `terms` are those of the model as it was fitted.
    pub fn write_chain(
        &self,
        chain: usize,
        terms: &[TermInfo],
        trace: impl FnOnce() -> Result<Trace>,
    ) -> Result<()> {
        let Some(EstimnetFiles::Fit { theta, difference, first_suffix, .. }) = self.files else {
            return Ok(());
        };
        let (trace, suffix) = (trace()?, first_suffix.unwrap_or(0) + chain as u64);
        let rows = |stage: &'static str| {
            trace
                .stretches
                .iter()
                .filter(move |stretch| stretch.stage == stage)
                .flat_map(|stretch| &stretch.rows)
        };
        let free = self.headings.iter().zip(terms).filter(|(_, term)| term.is_estimated());
        let header: Vec<&str> =
            std::iter::once("t").chain(free.map(|(heading, _)| heading.as_str())).collect();
        write_atomically(&numbered(theta, suffix, "txt"), |out| {
            write_row(out, header.iter().chain(&["AcceptanceRate"]))?;
            let start = rows("start").map(|row| (-1, row));
            for (step, row) in start.chain(rows("estimate").map(|row| (row.step as i64, row))) {
                write!(out, "{step} ")?;
                write_row(out, row.theta.iter().chain([&row.acceptance]).map(|&value| value as f32))?;
            }
            Ok(())
        })?;
        write_atomically(&numbered(difference, suffix, "txt"), |out| {
            write_row(out, &header)?;
            rows("estimate").try_for_each(|row| {
                write!(out, "{} ", row.step)?;
                write_row(out, row.difference.iter().map(|&value| value as f32))
            })
        })?;
        self.write_observed(chain)
    }

    /// A simulated network, named by its time. Returns the path, if networks are asked for.
    pub fn write_sample(&self, time: u64, network: &Network) -> Result<Option<PathBuf>> {
        let Some(EstimnetFiles::Simulation { networks: Some(prefix), .. }) = self.files else {
            return Ok(None);
        };
        let path = numbered(prefix, time, "net");
        write_pajek(&path, network).map(|()| Some(path))
    }

    /// Each sample's time, statistics and share of proposals accepted.
    pub fn write_statistics<'s>(&self, samples: impl Iterator<Item = (u64, &'s [f64], f64)>) -> Result<()> {
        let Some(EstimnetFiles::Simulation { statistics: Some(path), .. }) = self.files else {
            return Ok(());
        };
        write_atomically(path, |out| {
            writeln!(out, "t {} AcceptanceRate", self.headings.join(" "))?;
            for (time, statistics, acceptance) in samples {
                write!(out, "{time} ")?;
                write_row(out, statistics.iter().chain([&acceptance]))?;
            }
            Ok(())
        })
    }

    /// The scripts read every file that has the prefix. This warns if there are more than `written`.
    pub fn strays(&self, written: usize) -> Option<String> {
        let found = |(prefix, extension): (&PathBuf, Option<&str>)| {
            let (extension, files) = (extension?, existing(prefix, extension?).len());
            (files > written).then(|| {
                format!(
                    "{files} files are named {}_N.{extension}, and {written} are from this run; scripts that read \
                     by prefix will mix in the others",
                    prefix.display()
                )
            })
        };
        self.names().into_iter().find_map(found)
    }
}

fn numbered(prefix: &Path, number: u64, extension: &str) -> PathBuf {
    let mut name = prefix.as_os_str().to_owned();
    name.push(format!("_{number}.{extension}"));
    name.into()
}

/// The files that [`numbered`] could have named.
fn existing(prefix: &Path, extension: &str) -> Vec<PathBuf> {
    let folder = Path::new(".").join(numbered(prefix, 0, extension)).with_file_name("");
    let path = |entry: std::fs::DirEntry| {
        let name = entry.file_name();
        let number = Path::new(&name).file_stem()?.to_str()?.rsplit('_').next()?.parse().ok()?;
        Some(numbered(prefix, number, extension)).filter(|path| path.file_name() == Some(&name))
    };
    std::fs::read_dir(folder).into_iter().flatten().flatten().filter_map(path).collect()
}

fn write_pajek(path: &Path, network: &Network) -> Result<()> {
    write_atomically(path, |out| write_network(network, Format::Pajek, out))
}

fn write_row(out: &mut dyn Write, cells: impl IntoIterator<Item = impl Display>) -> io::Result<()> {
    writeln!(out, "{}", cells.into_iter().map(|cell| cell.to_string()).collect::<Vec<_>>().join(" "))
}
