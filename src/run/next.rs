//! From a verdict's advice to the commands worth running next.
//!
//! A command is the run's settings with one change, spelt out as flags with absolute paths. So it runs from
//! any directory, leaves the run as it is, and is the same whether the run came from flags or a file, was
//! resumed, or was pooled from jobs.

use serde_json::json;

use super::alternating::{steadier, with_fixed_decay};
use super::loading::settings_of;
use super::study::Study;
use crate::config::{Settings, absolute, to_flags};
use crate::estimate::{Estimation, MOST_CHAINS, Update};
use crate::family::Problem;
use crate::inference::{Advice, Fit, Verdict};
use crate::model::{Constraints, Fix, Model, Specification};
use crate::store::{Manifest, Store};
use crate::terms::language::{Expr, parse};

/// The arguments after `eergm`.
pub(crate) type Command = Vec<String>;

/// Best first; none if the data are only in memory. The study is loaded if none is at hand, to see that each
/// command can run.
pub(super) fn for_run(store: &Store, study: Option<&Study>, fit: &Fit) -> Vec<Command> {
    if fit.verdict == Verdict::Converged {
        return vec![];
    }
    let finish = |command: &[String]| {
        let out = absolute(store.path()?).to_string_lossy().into_owned();
        (fit.chains < store.expected_chains().len())
            .then(|| [command, &["--out".into(), out, "--resume".into()]].concat())
    };
    if store.manifest.subject != Manifest::NETWORK {
        return finish(&store.manifest.repeat).into_iter().chain(for_field(store, fit)).collect();
    }
    let loaded = study.is_none().then(|| Study::of_run(store).ok()).flatten();
    let study = study.or(loaded.as_ref());
    let settings = study.map_or_else(|| settings_of(store).ok(), |study| study.settings_for_commands(store));
    let changed = settings.iter().flat_map(|settings| for_network(store, settings, study, fit));
    finish(&["fit".into()]).into_iter().chain(changed).collect()
}

/// What one job of many leaves to do.
pub(super) fn for_one_chain(store: &Store) -> Vec<Command> {
    store
        .path()
        .iter()
        .map(|path| vec!["pool".into(), absolute(path).to_string_lossy().into_owned()])
        .collect()
}

/// For a run whose `settings` name its data.
fn for_network(store: &Store, settings: &Settings, study: Option<&Study>, fit: &Fit) -> Vec<Command> {
    let tried = settings_to_try(&as_run(store, settings), study, fit);
    let commands: Vec<_> = tried.iter().filter_map(command_for(study)).collect();
    if commands.is_empty() && fit.verdict != Verdict::Converged { vec![list_terms()] } else { commands }
}

/// The run's command with one more term.
pub(super) fn adding(term: &str, store: &Store, settings: &Settings, study: &Study) -> Option<Command> {
    let mut settings = as_run(store, settings);
    let summands = [settings.model.summands().ok()?, vec![parse(term).ok()?]].concat();
    settings.model = settings.model.with_summands(&summands);
    (settings.model.target_stats.is_none() && !names_of(&settings.model, study).is_empty()).then_some(())?;
    command_for(Some(study))(&settings)
}

fn command_for(study: Option<&Study>) -> impl Fn(&Settings) -> Option<Command> {
    let terms_read_files = study.is_some_and(|study| !study.origin.covariate_files.is_empty());
    move |settings| {
        let mut settings = settings.anchored(None);
        settings.model.folder.take_if(|_| !terms_read_files);
        Some([vec!["fit".into()], to_flags(&settings).ok()?].concat())
    }
}

/// When no change to the settings would help, the model needs other terms.
fn list_terms() -> Command {
    vec!["terms".into()]
}

/// The settings with the seed and the number of chains that the run came to have.
pub(super) fn as_run(store: &Store, settings: &Settings) -> Settings {
    Settings { estimation: estimation_as_run(store, &settings.estimation), ..settings.clone() }
}

/// The usual number of chains stays unset.
fn estimation_as_run(store: &Store, estimation: &Estimation) -> Estimation {
    let chains =
        Some(store.expected_chains().len()).filter(|&chains| chains != Estimation::default().chain_count());
    Estimation { seed: Some(store.manifest.seed), chains, ..estimation.clone() }
}

/// One for each piece of advice that applies, best first.
pub(super) fn settings_to_try(settings: &Settings, study: Option<&Study>, fit: &Fit) -> Vec<Settings> {
    first_that_apply(fit, |advice| {
        let Settings { model, constraints, estimation, .. } = settings;
        let mut changed = settings.clone();
        match advice {
            Advice::FixDegrees => {
                changed.constraints = Constraints { fix: Some(Fix::Degrees), ..constraints.clone() };
                // Rates and lengths that were tuned for other proposals would not suit.
                changed.estimation = untuned(estimation);
                (changed.constraints != *constraints).then_some(())?;
                if study.is_some_and(|study| plainly_takes_fixed_degrees(&study.model)) {
                    return Some(changed);
                }
            }
            Advice::DropTerm(name) => changed.model = replacing(model, name, study?, |_| Some(None))?,
            Advice::FixDecay(name) => {
                changed.model = replacing(model, name, study?, |term| with_fixed_decay(term).map(Some))?
            }
            Advice::AlternatingForm => changed.model = steadier(model, study?.model.network().kind())?,
            _ => {
                return changed_estimation(estimation, advice, fit)
                    .map(|estimation| Settings { estimation, ..changed });
            }
        }
        study.is_none_or(|study| can_be_fitted(&changed, study)).then_some(changed)
    })
}

/// More chains are the last resort, wherever an estimate may exist.
fn first_that_apply<T: PartialEq>(fit: &Fit, apply: impl Fn(&Advice) -> Option<T>) -> Vec<T> {
    let mut found = vec![];
    for change in fit.advice.iter().filter_map(&apply) {
        if !found.contains(&change) {
            found.push(change);
        }
    }
    if found.is_empty() && ![Verdict::Converged, Verdict::NoMle].contains(&fit.verdict) {
        found.extend(apply(&Advice::MoreChains));
    }
    found
}

fn changed_estimation(estimation: &Estimation, advice: &Advice, fit: &Fit) -> Option<Estimation> {
    let mut changed = estimation.clone();
    match *advice {
        Advice::LargerBudget { max_proposals } => changed.max_proposals = Some(max_proposals),
        Advice::MoreSteps => {
            changed.steps = Some(estimation.steps?.saturating_mul(2));
            changed.burn_in = estimation.burn_in.map(|steps| steps.saturating_mul(2));
        }
        Advice::DefaultOptions => changed = untuned(estimation),
        Advice::MaximumLikelihood => {
            changed.estimate = Default::default();
            changed.update = if estimation.update == Update::Cd { Update::Auto } else { estimation.update };
        }
        Advice::MoreChains => {
            changed.chains = Some((2 * estimation.chains.unwrap_or(fit.chains)).min(MOST_CHAINS))
        }
        _ => {}
    }
    (changed != *estimation && changed.validate().is_ok()).then_some(changed)
}

fn untuned(estimation: &Estimation) -> Estimation {
    let Estimation { seed, chains, precision, .. } = *estimation;
    Estimation { seed, chains, precision, ..Estimation::default() }
}

/// The model with the term that gives this statistic replaced by another, or by none.
fn replacing(
    model: &Specification,
    statistic: &str,
    study: &Study,
    replacement: impl Fn(&Expr) -> Option<Option<Expr>>,
) -> Option<Specification> {
    let has_it = |summands: &[Expr]| {
        let part = Specification { offset_coef: None, target_stats: None, ..model.with_summands(summands) };
        names_of(&part, study).iter().any(|name| name == statistic)
    };
    let mut summands = model.summands().ok()?;
    // Of two terms with one name, the later is the one too many.
    let index = (0..summands.len()).rfind(|&index| has_it(&summands[index..=index]))?;
    let other = replacement(&summands[index])?;
    summands.splice(index..=index, other);
    Some(model.with_summands(&summands))
}

/// The names of a model's statistics; none if it is refused. Without the ties they are quick to learn.
fn names_of(model: &Specification, study: &Study) -> Vec<String> {
    let nodes = study.model.network().with_ties(vec![]);
    let model = Model::specified(nodes, &with_data(model, study), &Constraints::default());
    model.iter().flat_map(|model| model.terms()).map(|term| term.name.clone()).collect()
}

fn with_data(model: &Specification, study: &Study) -> Specification {
    let Specification { covariates, folder, .. } = study.settings.model.clone();
    Specification { covariates, folder, ..model.clone() }
}

/// Whether that is clear without a trial, which would take as much memory as a chain, and seconds.
fn plainly_takes_fixed_degrees(model: &Model) -> bool {
    /// With so many ties, the degrees are taken to leave room to a triangle term.
    const ROOMY_TIES: usize = 100_000;
    let network = model.network();
    network.tie_count() >= ROOMY_TIES
        && *model.constraints() == Constraints::default()
        && !(network.loops || model.has_targets)
        && network.unobserved.is_empty()
        && model.statistics.triangle_terms().any(|number| model.parameters.index(number).is_some())
}

fn can_be_fitted(settings: &Settings, study: &Study) -> bool {
    let (network, specification) = (study.model.network().clone(), with_data(&settings.model, study));
    let model =
        Model::build(network, &specification, &study.own_terms, &settings.constraints).and_then(|model| {
            model.check_can_vary()?;
            model.estimable(settings.estimation.steps.is_some())
        });
    model.is_ok_and(|model| {
        !model.free_names().is_empty() && model.held_index(settings.estimation.sampler).is_ok()
    })
}

/// A field's command is the one that repeats it, with other flags of estimation.
fn for_field(store: &Store, fit: &Fit) -> Vec<Command> {
    let Manifest { repeat, settings, .. } = &store.manifest;
    let estimation = serde_json::from_value(settings["estimation"].clone()).unwrap_or_default();
    let (estimation, keys) = (estimation_as_run(store, &estimation), json!(Estimation::default()));
    let is_of_estimation = |word: &String| {
        word.strip_prefix("--").is_some_and(|flag| keys.get(flag.replace('-', "_")).is_some())
    };
    // The flags of estimation come last.
    let model = repeat.split(is_of_estimation).next().unwrap_or_default();
    let command = |estimation: Estimation| {
        Some([model, &to_flags(&Settings { estimation, ..Settings::default() }).ok()?].concat())
    };
    let commands =
        first_that_apply(fit, |advice| changed_estimation(&estimation, advice, fit).and_then(command));
    // A field has no terms to change, so all that is left is to read what the command offers.
    if commands.is_empty() {
        vec![[&repeat[..repeat.len().min(2)], &["--help".into()]].concat()]
    } else {
        commands
    }
}
