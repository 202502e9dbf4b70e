//! EstimNetDirected's settings files, for estimation and for simulation, as our settings.

mod keys;
mod syntax;
mod terms;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

use keys::Keys;
pub(super) use keys::is_estimnet;
use terms::Term;

use super::settings::{Estimnet, EstimnetFiles, Settings};
use crate::analysis::Simulation;
use crate::error::Result;
use crate::estimate::{Estimation, Update};
use crate::family::Proposals;
use crate::model::Constraints;
use crate::read::{self, Source};
use crate::words::listed;

const ATTRIBUTE_FILES: [&str; 4] = ["binattrFile", "catattrFile", "contattrFile", "setattrFile"];

/// Unless it `opens_files`, the files that the text names are taken not to exist.
pub(super) fn translate(text: &str, path: &Path, opens_files: bool) -> Result<Settings> {
    let keys = Keys::parse(text, path)?;
    let mut notices = vec![format!("read {} as EstimNetDirected settings", path.display())];
    let snowball = conditioned(&keys, &["useConditionalEstimation", "useConditionalSimulation"], "zoneFile")?;
    let citation = conditioned(&keys, &["citationERGM"], "termFile")?;
    let tables: Vec<&str> = ATTRIBUTE_FILES.into_iter().chain(snowball).chain(citation).collect();

    let mut settings = Settings { network: source(&keys, &tables)?, ..Settings::default() };
    // Paths are meant from the working directory, but the file is often run from elsewhere.
    let folder = path.parent().unwrap_or(Path::new(""));
    let inputs = || settings.network.file.iter().chain(&settings.network.nodes);
    let in_order = settings.network.nodes.clone();
    let are_in = |folder: &Path| inputs().all(|input| folder.join(input).exists());
    if opens_files && !are_in(Path::new("")) && are_in(folder) {
        settings.map_paths(|path| folder.join(path));
        let folder = folder.display();
        notices.push(format!(
            "its input files are not in the working directory, so they are read from {folder}"
        ));
    }

    // A pipe can be read only once. A fault in a table is reported when it is loaded.
    let may_clash =
        opens_files && in_order.len() > 1 && settings.network.nodes.iter().all(|path| path.is_file());
    let columns = may_clash.then(|| read::column_names(&settings.network).ok()).flatten().unwrap_or_default();
    let column = |key: &str, name: &str| {
        let table = in_order.iter().position(|path| Some(path) == keys.path(key).as_ref());
        let numbered = table.and_then(|table| {
            let numbered = format!("{name}.{}", table + 1).to_lowercase();
            columns.get(table)?.iter().find(|known| known.to_lowercase() == numbered)
        });
        numbered.map_or(name, String::as_str).to_owned()
    };
    settings.constraints = Constraints {
        no_reciprocity: keys.is_on("forbidReciprocity"),
        waves: snowball.map(|key| column(key, "zone")),
        periods: citation.map(|key| column(key, "term")),
        ..Constraints::default()
    };

    let mut terms = terms::terms(&keys, &column)?;
    let sampler = sampler(&keys)?;
    let simulates = keys.has("numNodes") || terms.iter().any(|term| term.theta.is_some());
    let has_density = terms.iter().any(|term| ["Arc", "Edge"].contains(&term.formula.as_str()));
    if sampler == Proposals::Ifd && !has_density {
        let is_directed = keys.switch("isDirected").unwrap_or(!keys.is_on("isBipartite"));
        let name = if is_directed { "Arc" } else { "Edge" };
        terms.insert(0, Term { formula: name.into(), heading: name.into(), theta: None });
    }
    let files = if simulates {
        if let Some(Term { formula, .. }) = terms.iter().find(|term| term.theta.is_none()) {
            let what = format!("a simulation needs a value for {formula}, as in Arc = -4 or Sender(a = 1.5)");
            return Err(keys.fault("structParams", what));
        }
        settings.model.theta = terms.iter().map(|term| term.theta).collect();
        settings.simulation = simulation(&keys, sampler, snowball.or(citation).is_some())?;
        settings.network.file.take_if(|_| settings.simulation.size.is_some());
        let networks =
            keys.is_on("outputSimulatedNetworks").then(|| prefix(&keys, "simNetFilePrefix", "simulation"));
        EstimnetFiles::Simulation { statistics: keys.path("statsFile"), networks }
    } else {
        settings.estimation = estimation(&keys, sampler)?;
        fit_files(&keys)?
    };
    let used = [snowball, citation, (!simulates).then_some("ifd_K")];
    let mut unused = vec!["ACA_S", "Ssteps", "ACA_EE", "zoneFile", "termFile", "ifd_K"];
    unused.retain(|&key| keys.has(key) && !used.contains(&Some(key)));
    if !unused.is_empty() {
        notices.push(format!("not needed, and not used: {}", listed(&unused)));
    }
    let headings;
    (settings.model.terms, headings) = terms.into_iter().map(|term| (term.formula, term.heading)).unzip();
    settings.estimnet = Some(Estimnet { headings, files, notices });
    Ok(settings)
}

/// The key of a constraint's file, if one of its switches is on.
fn conditioned(keys: &Keys, switches: &[&str], file: &'static str) -> Result<Option<&'static str>> {
    match switches.iter().find(|switch| keys.is_on(switch)) {
        Some(switch) if !keys.has(file) => Err(keys.fault(switch, format!("`{switch}` needs `{file}`"))),
        switch => Ok(switch.map(|_| file)),
    }
}

fn source(keys: &Keys, tables: &[&str]) -> Result<Source> {
    if keys.is_on("isBipartite") && keys.is_on("isDirected") {
        let why = "a two-mode network has no direction, so `isDirected` must be false";
        return Err(keys.fault("isDirected", why));
    }
    let mut nodes = vec![];
    for path in tables.iter().filter_map(|key| keys.path(key)) {
        if !nodes.contains(&path) {
            nodes.push(path);
        }
    }
    Ok(Source {
        file: keys.path("arclistFile"),
        directed: keys.switch("isDirected"),
        two_mode: Some(keys.is_on("isBipartite")),
        loops: keys.is_on("allowLoops"),
        id_column: (!nodes.is_empty()).then(|| "none".into()),
        nodes,
        ..Source::default()
    })
}

fn sampler(keys: &Keys) -> Result<Proposals> {
    match (keys.is_on("useIFDsampler"), keys.is_on("useTNTsampler")) {
        (true, true) => {
            Err(keys.fault("useTNTsampler", "only one of `useIFDsampler` and `useTNTsampler` can be true"))
        }
        (true, false) => Ok(Proposals::Ifd),
        (false, true) => Ok(Proposals::Tnt),
        (false, false) => Ok(Proposals::Uniform),
    }
}

fn estimation(keys: &Keys, sampler: Proposals) -> Result<Estimation> {
    let (is_sign, inner) = (keys.is_on("useBorisenkoUpdate"), keys.count("EEinnerSteps").unwrap_or(100));
    let estimation = Estimation {
        sampler,
        update: if is_sign { Update::Sign } else { Update::Adaptive },
        learning_rate: is_sign.then(|| keys.rate("learningRate").unwrap_or(0.001)),
        min_theta: keys.rate("minTheta").filter(|_| is_sign),
        jitter: keys.rate("compC").filter(|_| !is_sign),
        ifd_gain: keys.rate("ifd_K").filter(|_| sampler == Proposals::Ifd),
        proposals_per_step: Some(keys.count("samplerSteps").unwrap_or(1000)),
        steps: Some(keys.count("EEsteps").unwrap_or(500) * inner),
        trace_every: Some(if keys.is_on("outputAllSteps") { 1 } else { inner }),
        ..Estimation::default()
    };
    let steps = "`EEsteps` times `EEinnerSteps` is the number of steps";
    estimation.validate().map_err(|error| keys.fault("EEsteps", error.within(steps)))?;
    Ok(estimation)
}

/// A conditional simulation starts from the observed network, and any other from no ties.
fn simulation(keys: &Keys, sampler: Proposals, is_conditional: bool) -> Result<Simulation> {
    let nodes = |key| keys.count(key).filter(|_| !is_conditional).map(|count| count as u32);
    let ties = keys.count("numArcs").filter(|&ties| ties > 0 && !keys.is_on("citationERGM"));
    let simulation = Simulation {
        samples: Some(keys.count("sampleSize").unwrap_or(1000) as usize),
        burn_in: Some(keys.count("burnin").unwrap_or(1000)),
        interval: Some(keys.count("interval").unwrap_or(1000)),
        sampler,
        ties: ties.map(|ties| ties as usize),
        chains: Some(1),
        size: nodes("numNodes"),
        first_mode: nodes("numNodesA").filter(|_| keys.is_on("isBipartite")),
        ..Simulation::default()
    };
    let condition = if keys.is_on("citationERGM") { "termFile" } else { "zoneFile" };
    let (reason, needed) = match (is_conditional, sampler, ties) {
        (true, ..) if !keys.has("arclistFile") => (condition, "arclistFile"),
        (false, ..) if !keys.has("numNodes") => ("structParams", "numNodes"),
        (false, ..) if keys.is_on("isBipartite") && !keys.has("numNodesA") => ("isBipartite", "numNodesA"),
        (false, Proposals::Ifd, None) => ("useIFDsampler", "numArcs"),
        (_, Proposals::Tnt | Proposals::Uniform, Some(_)) => ("numArcs", "useIFDsampler"),
        _ => {
            return simulation.validate().map(|()| simulation).map_err(|error| keys.fault("interval", error));
        }
    };
    Err(keys.fault(reason, format!("a simulation with `{reason}` needs `{needed}`")))
}

fn prefix(keys: &Keys, key: &str, default: &str) -> PathBuf {
    keys.text(key).unwrap_or(default).into()
}

fn fit_files(keys: &Keys) -> Result<EstimnetFiles> {
    let (theta, difference) =
        (prefix(keys, "thetaFilePrefix", "theta_values"), prefix(keys, "dzAFilePrefix", "dzA_values"));
    let observed = keys.is_on("computeStats").then(|| prefix(keys, "observedStatsFilePrefix", "obs_stats"));
    if theta == difference || [Some(&theta), Some(&difference)].contains(&observed.as_ref()) {
        let key = if theta == difference { "dzAFilePrefix" } else { "observedStatsFilePrefix" };
        return Err(
            keys.fault(key, "two kinds of output have the same prefix, and would overwrite each other")
        );
    }
    let network = keys.is_on("outputSimulatedNetwork").then(|| prefix(keys, "simNetFilePrefix", "sim"));
    Ok(EstimnetFiles::Fit {
        theta,
        difference,
        observed,
        network,
        first_suffix: keys.count("outputFileSuffixBase"),
    })
}
