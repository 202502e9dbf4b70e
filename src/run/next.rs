//! From a verdict's advice to the commands worth running next.
//!
//! A command is the run's settings with one change, spelt out as flags with absolute paths. So it runs from
//! any directory, leaves the run as it is, and is the same whether the run came from flags or a file, was
//! resumed, or was pooled from jobs.

use serde_json::json;

use super::alternating::{steadier, with_fixed_decay};
use super::loading::settings_of;
use super::study::Study;
use crate::analysis::Suggestion;
use crate::config::{Settings, absolute, to_flags};
use crate::estimate::{Estimation, Estimator, MOST_CHAINS, Update};
use crate::family::Problem;
use crate::inference::{Advice, Fit, Verdict};
use crate::model::{Constraints, Fix, Model, Specification};
use crate::read::Source;
use crate::store::{Manifest, NETWORK, Store, VERSION, is_unchanged};
use crate::terms::language::{Expr, parse};

/// The arguments after `eergm`.
type Command = Vec<String>;

/// Best first; none if the data are only in memory.
pub(super) fn commands(store: &Store, study: Option<&Study>, fit: &Fit) -> Vec<Command> {
    let folder = store.path().map(|path| absolute(path).to_string_lossy().into_owned());
    let (own, changed) = match store.chain {
        Some(_) => return Vec::from_iter(folder.map(|folder| vec!["pool".into(), folder])),
        None if fit.verdict.is_verified() => return vec![],
        None if store.manifest.is_of_network() => (vec!["fit".into()], for_network(store, study, fit)),
        None => (store.manifest.repeat.clone(), for_field(store, fit)),
    };
    let finish = |folder| [own, vec!["--out".into(), folder, "--resume".into()]].concat();
    folder.filter(|_| fit.chains < store.chain_count()).map(finish).into_iter().chain(changed).collect()
}

/// The study is loaded if none is at hand, to see that each command can run.
fn for_network(store: &Store, study: Option<&Study>, fit: &Fit) -> Vec<Command> {
    let loaded = study.is_none().then(|| Study::of_run(store).ok()).flatten();
    let study = study.or(loaded.as_ref());
    let settings = study.map_or_else(|| settings_of(store).ok(), |study| naming_the_data(store, study));
    let Some(settings) = settings else { return vec![] };
    let tried = settings_to_try(&as_run(store, settings), study, fit);
    let commands: Vec<_> = tried.iter().filter_map(|settings| command(settings, study)).collect();
    // When no change to the settings would help, the model needs other terms.
    if commands.is_empty() { vec![vec!["terms".into()]] } else { commands }
}

/// Gives each suggestion the run's command with that term added, where there is one.
pub(super) fn add_commands(suggestions: &mut [Suggestion], store: &Store, study: &Study) {
    let Some(settings) = naming_the_data(store, study).map(|settings| as_run(store, settings)) else {
        return;
    };
    let adding = |term: &str| {
        let summands = [settings.model.summands().ok()?, vec![parse(term).ok()?]].concat();
        let model = settings.model.with_summands(&summands);
        (model.target_stats.is_none() && !names_of(&model, study).is_empty()).then_some(())?;
        command(&Settings { model, ..settings.clone() }, Some(study))
    };
    suggestions.iter_mut().for_each(|found| found.command = adding(&found.term).unwrap_or_default());
}

/// The settings that a command can be given to read the study's data: with their files if those are unchanged and
/// would be read alike, and otherwise with the run folder's copy.
fn naming_the_data(store: &Store, study: &Study) -> Option<Settings> {
    let is_read_alike = study.copy.is_none() || study.origin.read_by.as_deref() == Some(VERSION);
    let mut settings = study.settings.clone();
    if !(is_read_alike && study.has_files(is_unchanged)) {
        settings.network = Source::new(store.path()?.join(NETWORK));
    }
    Some(settings)
}

fn command(settings: &Settings, study: Option<&Study>) -> Option<Command> {
    let mut settings = settings.anchored(None);
    settings.model.folder.take_if(|_| study.is_none_or(|study| study.origin.covariate_files.is_empty()));
    Some([vec!["fit".into()], to_flags(&settings).ok()?].concat())
}

/// The settings with the seed and the number of chains that the run came to have. The usual number stays unset.
pub(super) fn as_run(store: &Store, mut settings: Settings) -> Settings {
    let chains = Some(store.chain_count()).filter(|&chains| chains != Estimation::default().chain_count());
    (settings.estimation.seed, settings.estimation.chains) = (Some(store.manifest.seed), chains);
    settings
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
            Advice::Conditional => {
                changed.estimation = Estimation { estimate: Estimator::Conditional, ..untuned(estimation) };
                let can_be_folded = |study: &Study| study.model.check_can_be_folded().is_ok();
                return (constraints.fix.is_none() && study.is_none_or(can_be_folded)).then_some(changed);
            }
            Advice::DropTerm(name) => changed.model = replacing(model, name, study?, |_| Some(None))?,
            Advice::FixDecay(name) => {
                changed.model = replacing(model, name, study?, |term| with_fixed_decay(term).map(Some))?
            }
            Advice::AlternatingForm => changed.model = steadier(model, study?.model.network().kind())?,
            _ => return with_other_estimation(settings, advice, fit),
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
    if found.is_empty() && !fit.verdict.is_verified() && fit.verdict != Verdict::NoMle {
        found.extend(apply(&Advice::MoreChains));
    }
    found
}

fn with_other_estimation(settings: &Settings, advice: &Advice, fit: &Fit) -> Option<Settings> {
    let (estimation, mut changed) = (&settings.estimation, settings.estimation.clone());
    match *advice {
        Advice::LargerBudget { max_proposals } => changed.max_proposals = Some(max_proposals),
        Advice::MoreSteps => {
            changed.steps = Some(estimation.steps?.saturating_mul(2));
            changed.burn_in = estimation.burn_in.map(|steps| steps.saturating_mul(2));
        }
        Advice::MoreFolds => changed.folds = Some(2 * estimation.fold_count()?),
        Advice::DefaultOptions => changed = untuned(estimation),
        Advice::MaximumLikelihood => {
            changed.estimate =
                if estimation.estimate == Estimator::Mple { Estimator::Mle } else { estimation.estimate };
            changed.update = if estimation.update == Update::Cd { Update::Auto } else { estimation.update };
        }
        Advice::MoreChains => {
            changed.chains = Some((2 * estimation.chains.unwrap_or(fit.chains)).min(MOST_CHAINS))
        }
        _ => {}
    }
    (changed != *estimation && changed.validate().is_ok())
        .then(|| Settings { estimation: changed, ..settings.clone() })
}

fn untuned(estimation: &Estimation) -> Estimation {
    let Estimation { seed, chains, precision, folds, hold_out, .. } = *estimation;
    let estimate = if estimation.fold_count().is_some() { Estimator::Conditional } else { Estimator::Mle };
    Estimation { estimate, folds, hold_out, seed, chains, precision, ..Estimation::default() }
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
    let model = Model::specified(nodes, model, &Constraints::default());
    model.iter().flat_map(|model| model.terms()).map(|term| term.name.clone()).collect()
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
    let Settings { model, constraints, estimation, .. } = settings;
    Model::build(study.model.network().clone(), model, &study.own_terms, constraints)
        .and_then(|model| model.estimable(estimation.steps.is_some()))
        .is_ok_and(|model| !model.free_names().is_empty() && model.held_index(estimation.sampler).is_ok())
}

/// A field's command is the one that repeats it, with other flags of estimation.
fn for_field(store: &Store, fit: &Fit) -> Vec<Command> {
    let Manifest { repeat, settings, .. } = &store.manifest;
    let estimation = serde_json::from_value(settings["estimation"].clone()).unwrap_or_default();
    let (settings, keys) =
        (as_run(store, Settings { estimation, ..Settings::default() }), json!(Estimation::default()));
    let is_key = |flag: &str| keys.get(flag.replace('-', "_")).is_some();
    // The flags of estimation come last.
    let model = repeat.split(|word| word.strip_prefix("--").is_some_and(is_key)).next().unwrap_or_default();
    let commands = first_that_apply(fit, |advice| {
        Some([model, &to_flags(&with_other_estimation(&settings, advice, fit)?).ok()?].concat())
    });
    // A field has no terms to change, so all that is left is to read what the command offers.
    let help = [&repeat[..repeat.len().min(2)], &["--help".into()]].concat();
    if commands.is_empty() { vec![help] } else { commands }
}
