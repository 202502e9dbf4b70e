//! The output files that EstimNetDirected settings ask for, in the form that its scripts read.

use std::fmt::Display;
use std::iter::once;
use std::path::{Path, PathBuf};

use super::study::Study;
use crate::config::EstimnetFiles;
use crate::error::Result;
use crate::estimate::Trace;
use crate::family::{Problem, TermInfo};
use crate::graph::{Network, Tie};
use crate::machine::Monitor;
use crate::read::{Format, write_network};
use crate::store::{Outputs, Store, make_folder_for, names_in};

/// Each method writes only what the settings ask for, and so nothing for TOML.
pub(crate) struct EstimnetOutput<'a> {
    study: &'a Study,
    files: Option<&'a EstimnetFiles>,
    headings: Vec<String>,
    outputs: Outputs,
    /// The one chain whose files are written, if not all are.
    only: Option<usize>,
    /// EstimNetDirected's users give each serial job its own base for the suffixes, one apart, so files from a job's
    /// other chains would replace those of the next jobs.
    is_serial_job: bool,
}

impl<'a> EstimnetOutput<'a> {
    /// `chain` is the one that is run, if this is one job of many.
    pub fn new(study: &'a Study, chain: Option<usize>) -> Self {
        let (estimnet, terms) = (study.settings.estimnet.as_ref(), study.model.terms());
        let given = estimnet.map(|estimnet| &estimnet.headings).filter(|given| given.len() == terms.len());
        // R splits a header at spaces, and gives quotes and `#` a meaning.
        let is_special =
            |letter: char| letter.is_whitespace() || letter.is_control() || "'\"#".contains(letter);
        let heading =
            |index: usize| given.map_or(&terms[index].name, |given| &given[index]).replace(is_special, "_");
        let files = estimnet.map(|estimnet| &estimnet.files);
        let has_base = matches!(files, Some(EstimnetFiles::Fit { first_suffix: Some(_), .. }));
        let is_serial_job = has_base && chain.is_none() && study.settings.estimation.chains.is_none();
        Self {
            study,
            files,
            headings: (0..terms.len()).map(heading).collect(),
            outputs: study.outputs(),
            only: chain.or(is_serial_job.then_some(0)),
            is_serial_job,
        }
    }

    /// A chain's files of θ, of dzA, of the observed statistics and of its network, if they are to be written.
    fn files_of(&self, chain: usize) -> [Option<PathBuf>; 4] {
        let files = self.files.filter(|_| self.only.is_none_or(|only| only == chain));
        let Some(EstimnetFiles::Fit { theta, difference, observed, network, first_suffix }) = files else {
            return Default::default();
        };
        let file = |prefix, extension| numbered(prefix, first_suffix.unwrap_or(0) + chain as u64, extension);
        let [observed, network] =
            [(observed, "txt"), (network, "net")].map(|(prefix, end)| Some(file(prefix.as_ref()?, end)));
        [Some(file(theta, "txt")), Some(file(difference, "txt")), observed, network]
    }

    /// Refuses before any work is done if a chain's files could not be written.
    pub fn claim_chain(&self, chain: usize, force: bool) -> Result<()> {
        let [theta, difference, observed, network] = self.files_of(chain);
        // `stats` writes this one too, and it holds no work.
        self.claim(Vec::from_iter(observed), true)?;
        self.claim([theta, difference, network].into_iter().flatten().collect(), force)
    }

    /// The same for a simulation that samples at these times.
    pub fn claim_simulation(&self, times: impl Iterator<Item = u64>, force: bool) -> Result<()> {
        let Some(EstimnetFiles::Simulation { statistics, networks }) = self.files else { return Ok(()) };
        let networks = times.map_while(|time| Some(numbered(networks.as_ref()?, time, "net")));
        self.claim(statistics.iter().cloned().chain(networks).collect(), force)
    }

    fn claim(&self, paths: Vec<PathBuf>, force: bool) -> Result<()> {
        self.outputs.claim(paths.clone(), force)?;
        paths.iter().try_for_each(|path| make_folder_for(path).map(drop))
    }

    /// Whether the settings are those of a simulation, and name its files.
    pub fn is_simulation(&self) -> bool {
        matches!(self.files, Some(EstimnetFiles::Simulation { .. }))
    }

    pub fn write_observed(&self, chain: usize) -> Result<()> {
        let [_, _, Some(path), _] = self.files_of(chain) else { return Ok(()) };
        self.claim(vec![path.clone()], true)?;
        let observed = self.study.model.terms().iter().map(|term| term.observed);
        self.write_lines(&path, spaced(&self.headings), once(spaced(observed)))
    }

    /// A chain's network at the end of EE.
    pub fn write_final_network(&self, chain: usize, ties: &[Tie]) -> Result<()> {
        let [.., Some(path)] = self.files_of(chain) else { return Ok(()) };
        self.write_pajek(&path, &self.study.model.network().with_ties(ties.to_vec()))
    }

    /// The files of the chains that have just finished. `terms` are those of the model as it was fitted.
    pub fn write_chains(&self, store: &Store, terms: &[TermInfo], monitor: &dyn Monitor) -> Result<()> {
        for chain in 0..store.chain_count() {
            let [Some(theta), Some(difference), ..] = self.files_of(chain) else { continue };
            self.write_trace(&store.trace(chain)?, terms, &theta, &difference)?;
            self.write_observed(chain)?;
        }
        if self.is_serial_job {
            monitor.notice(
                "with outputFileSuffixBase only chain 0's files are written, as the next suffix may be another \
                 job's; --chains N writes N",
            );
        } else if !self.is_simulation() {
            self.strays(store.chain_count()).iter().for_each(|warning| monitor.warning(warning));
        }
        Ok(())
    }

    /// The theta and dzA files hold the start and EE, and not the check, which the scripts would average in.
    fn write_trace(&self, trace: &Trace, terms: &[TermInfo], theta: &Path, difference: &Path) -> Result<()> {
        let stretches = |stage| trace.stretches.iter().filter(move |stretch| stretch.stage == stage);
        let rows = |stage| stretches(stage).flat_map(|stretch| &stretch.rows);
        let line = |step: i64, values: &[f64]| {
            format!("{step} {}", spaced(values.iter().map(|&value| value as f32)))
        };
        let free = self.headings.iter().zip(terms).filter(|(_, term)| term.is_estimated());
        let header = spaced(once("t").chain(free.map(|(heading, _)| heading.as_str())));
        let steps =
            rows("start").map(|row| (-1, row)).chain(rows("estimate").map(|row| (row.step as i64, row)));
        let lines = steps.map(|(step, row)| line(step, &[&row.theta[..], &[row.acceptance]].concat()));
        self.write_lines(theta, format!("{header} AcceptanceRate"), lines)?;
        let lines = rows("estimate").map(|row| line(row.step as i64, &row.difference));
        self.write_lines(difference, header, lines)
    }

    fn write_lines(&self, path: &Path, header: String, lines: impl Iterator<Item = String>) -> Result<()> {
        self.outputs.write(path, |out| once(header).chain(lines).try_for_each(|line| writeln!(out, "{line}")))
    }

    fn write_pajek(&self, path: &Path, network: &Network) -> Result<()> {
        self.outputs.write(path, |out| write_network(network, Format::Pajek, out))
    }

    /// A simulated network, named by its time. Returns the path, if networks are asked for.
    pub fn write_sample(&self, time: u64, network: &Network) -> Result<Option<PathBuf>> {
        let Some(EstimnetFiles::Simulation { networks: Some(prefix), .. }) = self.files else {
            return Ok(None);
        };
        let path = numbered(prefix, time, "net");
        self.write_pajek(&path, network).map(|()| Some(path))
    }

    /// Each sample's time, statistics and share of proposals accepted.
    pub fn write_statistics(&self, samples: impl Iterator<Item = (u64, Vec<f64>, f64)>) -> Result<()> {
        let Some(EstimnetFiles::Simulation { statistics: Some(path), .. }) = self.files else {
            return Ok(());
        };
        let line = |(time, values, acceptance)| format!("{time} {} {acceptance}", spaced(values));
        self.write_lines(path, format!("t {} AcceptanceRate", spaced(&self.headings)), samples.map(line))
    }

    /// The scripts read every file that has the prefix. This warns if there are more than `written`.
    pub fn strays(&self, written: usize) -> Option<String> {
        let (prefix, extension) = match self.files? {
            EstimnetFiles::Fit { theta, .. } => (theta, "txt"),
            EstimnetFiles::Simulation { networks, .. } => (networks.as_ref()?, "net"),
        };
        let is_numbered = |name: &String| {
            let number = name.rsplit(['_', '.']).nth(1).and_then(|number| number.parse().ok());
            number.is_some_and(|number| numbered(prefix, number, extension).ends_with(name))
        };
        let files = names_in(&numbered(prefix, 0, extension).with_file_name("")).filter(is_numbered).count();
        (files > written).then(|| {
            format!(
                "{files} files are named {}_N.{extension}, and {written} are from this run; scripts that read \
                 by prefix will mix in the others",
                prefix.display()
            )
        })
    }
}

fn numbered(prefix: &Path, number: u64, extension: &str) -> PathBuf {
    let mut name = prefix.as_os_str().to_owned();
    name.push(format!("_{number}.{extension}"));
    name.into()
}

fn spaced(cells: impl IntoIterator<Item = impl Display>) -> String {
    cells.into_iter().map(|cell| cell.to_string()).collect::<Vec<_>>().join(" ")
}
