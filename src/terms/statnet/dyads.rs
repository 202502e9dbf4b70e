//! The dyad-independent terms: sums over ties, or over mutual pairs, of something that the dyad alone decides.

use std::sync::Arc;

use super::definition::*;
use crate::terms::catalogue::{over_ends, over_ties};
use crate::terms::given::Mixing;
use crate::terms::kernel::PairCell;
use crate::terms::language::Expr;
use crate::terms::setting::MOST_STATISTICS;

pub(super) fn terms() -> Vec<Definition> {
    let matching = "diff=FALSE, keep=NULL, levels=NULL";
    let mut terms = vec![
        term("edges", ANY, "", |_| Ok(Built::from(Quick::Ties).named("edges"))),
        term("density", ANY, "", |given| {
            let nodes = f64::from(given.network.nodes);
            let dyads = match given.network.kind {
                Kind::Directed => nodes * (nodes - 1.0),
                Kind::Undirected => choose(nodes, 2),
                Kind::TwoMode(first) => f64::from(first) * (nodes - f64::from(first)),
            };
            Ok(over_ties(move |_, _| dyads.recip()).named("density"))
        }),
        term("meandeg", ANY, "", |given| {
            let each =
                if given.network.kind.is_directed() { 1.0 } else { 2.0 } / f64::from(given.network.nodes);
            Ok(over_ties(move |_, _| each).named("meandeg"))
        }),
        term("nodematch", ANY, format!("attr, {matching}"), |given| {
            let factor = given.levelled("attr", "levels", given.all_nodes())?;
            let codes = given.setting.favour_groups(&factor.codes);
            let (names, cell) = matches_of(given, &factor, "nodematch", "nodematch")?;
            let kernel = if given.flag("diff")? { Quick::Cell(cell(1.0)) } else { Quick::Matching(codes) };
            Ok(Built::new(names, [kernel]))
        }),
        term(
            "nodemix",
            ANY,
            "attr, base=NULL, b1levels=NULL, b2levels=NULL, levels=NULL, levels2=-1",
            |given| {
                let mixing = given.mixing()?;
                given.setting.favour_groups(&mixing.codes);
                cells(mixing, false)
            },
        ),
        term("mm", ANY, "attrs, levels=NULL, levels2=-1", mixing_matrix),
        term("absdiff", ANY, "attr, pow=1", |given| {
            let ((name, x), (power, shown)) = (given.quantity("attr", given.all_nodes())?, exponent(given)?);
            Ok(over_ties(move |i, j| raised((x[i] - x[j]).abs(), power))
                .named(format!("absdiff{shown}.{name}")))
        }),
        term("absdiffcat", ANY, "attr, base=NULL, levels=NULL", absdiffcat),
        term("smalldiff", ANY, "attr, cutoff", |given| {
            let ((name, x), cutoff) = (given.quantity("attr", given.all_nodes())?, given.number("cutoff")?);
            let name = format!("smalldiff.{name}{}", number_text(cutoff));
            Ok(over_ties(move |i, j| f64::from((x[i] - x[j]).abs() <= cutoff)).named(name))
        }),
        term("diff", ANY, "attr, pow=1, dir='t-h', sign.action='identity'", diff),
        term("attrcov", ANY, "attr, mat", attrcov),
        term("edgecov", ANY, "x, attrname=NULL", |given| covariate(given, "edgecov")),
        term("dyadcov", ANY, "x, attrname=NULL", dyadcov),
        term("hamming", ANY, "x", |given| {
            let other = given.covariate("x")?;
            let ties = other.nonzero();
            if ties.iter().any(|&(_, value)| value != 1.0) {
                refuse!("`x` must hold 0 and 1 only");
            }
            let built = over_ties(move |i, j| 1.0 - 2.0 * other.get([i as u32, j as u32]));
            Ok(built
                .plus_constant(ties.len() as f64)
                .named(format!("hamming.{}", given.covariate_name("x")?)))
        }),
        term("mutual", DIRECTED, format!("same=NULL, by=NULL, {matching}"), mutual),
        term("asymmetric", DIRECTED, format!("attr=NULL, {matching}"), |given| {
            if !given.has("attr") {
                let cell = |value| -> PairCell { Box::new(move |_, _| (0, value)) };
                return Ok(Built::new(
                    vec!["asymmetric".into()],
                    [Quick::Cell(cell(1.0)), Quick::MutualCell(cell(-2.0))],
                ));
            }
            let factor = given.levelled("attr", "levels", given.all_nodes())?;
            let (names, cell) = matches_of(given, &factor, "asymmetric", "asymmetric")?;
            Ok(Built::new(names, [Quick::Cell(cell(1.0)), Quick::MutualCell(cell(-2.0))]))
        }),
    ];
    let node_terms = [
        ("sociality", "attr=NULL, base=1, levels=NULL, nodes=-1"),
        ("sender", "base=1, nodes=-1"),
        ("receiver", "base=1, nodes=-1"),
        ("b1sociality", "nodes=-1"),
        ("b2sociality", "nodes=-1"),
    ];
    for (side, (each_node, signature)) in SIDES.into_iter().zip(node_terms) {
        let (prefix, kinds) = side.of_attributes();
        let (factor, sum) = (format!("{prefix}factor"), format!("{prefix}cov"));
        let alias = if side.prefix.is_empty() { " nodemain" } else { "" };
        terms.extend([
            term(factor.clone(), kinds, "attr, base=1, levels=-1", move |given| {
                let levels = given.levelled("attr", "levels", side.nodes(given))?;
                Ok(at_ends(levels.names(|level| format!("{factor}.{}.{level}", levels.name))?, &levels, side))
            }),
            term(format!("{sum}{alias}"), kinds, "attr", move |given| {
                let column = |(name, x): (String, Vec<f64>)| {
                    let signed = x.iter().any(|&value| value < 0.0);
                    over_ends(side.ends, x).signed_if(signed).named(format!("{sum}.{name}"))
                };
                Ok(given.covariates("attr", side.nodes(given))?.into_iter().map(column).collect())
            }),
            term(each_node, side.kinds, signature, move |given| by_node(given, each_node, side)),
        ]);
    }
    terms
}

/// For each level, the ends of ties in it.
fn at_ends(names: Vec<String>, factor: &Factor, side: Side) -> Built {
    let codes: Arc<[u32]> = factor.codes[..].into();
    let kernel = |&end: &usize| {
        let codes = codes.clone();
        Quick::Level(Box::new(move |i, j| Some(codes[[i, j][end] as usize]).filter(|&code| code != MISSING)))
    };
    Built::new(names, side.ends.iter().map(kernel))
}

fn by_node(given: &Given, name: &str, side: Side) -> Result<Built> {
    let nodes = side.nodes(given);
    let numbers = Value::of_numbers(nodes.clone().map(|node| f64::from(node + 1)));
    let all = Factor::new(String::new(), &numbers, nodes.start, given.network.nodes);
    let chosen = all.keeping(&given.kept("nodes", &all)?);
    if chosen.levels.len() > MOST_STATISTICS {
        refuse!(
            "it would have a parameter for each of {} nodes, and the limit is {MOST_STATISTICS}. Leave it out and \
             use --fix degrees, out-degrees or in-degrees, which fits the same model without estimating them",
            chosen.levels.len()
        );
    }
    given.setting.note_partition(chosen.codes.clone());
    let built = at_ends(chosen.names(|node| format!("{name}{node}"))?, &chosen, side);
    if !given.has("attr") {
        return Ok(built);
    }
    let factor = given.levelled_by_name("levels", nodes)?.with_rest_pooled();
    Ok(within(given, &factor, built).renamed(|name| format!("{name}.{}", factor.name)))
}

/// The names of a count of matches, or with `diff` of one for each level; and its kernel, at any scale.
fn matches_of(
    given: &Given,
    factor: &Factor,
    whole: &str,
    each: &str,
) -> Result<(Vec<String>, impl Fn(f64) -> PairCell + use<>)> {
    let (differs, codes): (bool, Arc<[u32]>) = (given.flag("diff")?, factor.codes[..].into());
    let names = match differs {
        true => factor.names(|level| format!("{each}.{}.{level}", factor.name))?,
        false => vec![format!("{whole}.{}", factor.name)],
    };
    Ok((names, move |scale: f64| -> PairCell {
        let codes = codes.clone();
        Box::new(move |i, j| {
            let is_match = matches(codes[i as usize], codes[j as usize]);
            (usize::from(differs & is_match) * codes[i as usize] as usize, scale * f64::from(is_match))
        })
    }))
}

fn mutual(given: &Given) -> Result<Built> {
    if given.has("same") {
        let factor = given.levelled("same", "levels", given.all_nodes())?;
        let (names, cell) = matches_of(given, &factor, "mutual", "mutual.same")?;
        return Ok(Built::new(names, [Quick::MutualCell(cell(1.0))]));
    }
    if !given.has("by") {
        return Ok(Built::from(Quick::Mutual(None)).named("mutual"));
    }
    let factor = given.levelled("by", "levels", given.all_nodes())?;
    let kernel = |end: fn(u32, u32) -> u32| {
        let codes = factor.codes.clone();
        Quick::MutualCell(Box::new(move |i, j| match codes[end(i, j) as usize] {
            MISSING => (0, 0.0),
            code => (code as usize, 1.0),
        }))
    };
    let names = factor.names(|level| format!("mutual.by.{}.{level}", factor.name))?;
    Ok(Built::new(names, [kernel(u32::min), kernel(u32::max)]))
}

/// With `both_ways`, an edge is counted from each of its ends.
fn cells(mixing: Mixing, both_ways: bool) -> Result<Built> {
    Setting::check_width(mixing.names.len())?;
    let forth = Arc::new(mixing);
    let (names, other) = (forth.names.clone(), forth.clone());
    let back = both_ways.then(|| Quick::Level(Box::new(move |i, j| other.cell(j, i))));
    Ok(Built::new(names, [Quick::Level(Box::new(move |i, j| forth.cell(i, j)))].into_iter().chain(back)))
}

fn mixing_matrix(given: &Given) -> Result<Built> {
    let sides = |key| given.expression(key).map(|whole| whole.operands("~").unwrap_or([whole; 2]));
    let (attributes, levels, kind) = (sides("attrs")?, sides("levels")?, given.network.kind);
    let is_two_sided = given.expression("attrs")?.operands::<2>("~").is_some();
    let margin = |end: usize| -> Result<Factor> {
        if attributes[end].name() == Some(".") {
            return Ok(Factor {
                codes: vec![0; given.network.node_count()],
                ..Factor::of_levels(Value::of_texts(["."]))
            });
        }
        let formula =
            Expr::Call { function: "~".into(), arguments: vec![(None, attributes[end].clone())], depth: 1 };
        let attribute = if is_two_sided && !matches!(attributes[end], Expr::Text(_)) {
            &formula
        } else {
            attributes[end]
        };
        let factor = given.factor(attribute, SIDES[3 + end].nodes(given))?;
        let mut factor = factor.keeping(&given.selected(levels[end], &factor)?);
        factor.levels.iter_mut().for_each(|level| *level = format!("{}={level}", factor.name));
        Ok(factor)
    };
    let (rows, columns) = (margin(0)?, margin(1)?);
    let symmetric = kind == Kind::Undirected && rows.levels == columns.levels;
    if rows.codes == columns.codes {
        given.setting.favour_groups(&rows.codes);
    }
    let mixing = given.cells(&rows, &columns, symmetric, |row, column| format!("mm[{row},{column}]"))?;
    cells(mixing, kind == Kind::Undirected && !symmetric)
}

/// `pow`, and how it shows in a name.
fn exponent(given: &Given) -> Result<(f64, String)> {
    let power = given.number("pow")?;
    Ok((power, if power == 1.0 { String::new() } else { number_text(power) }))
}

#[inline]
fn raised(value: f64, power: f64) -> f64 {
    if power == 1.0 { value } else { value.powf(power) }
}

fn diff(given: &Given) -> Result<Built> {
    let ((name, x), (power, shown)) = (given.quantity("attr", given.all_nodes())?, exponent(given)?);
    let direction = given.choice("dir", &["t-h", "tail-head", "b1-b2", "h-t", "head-tail", "b2-b1"])?;
    let sign = if ["t-h", "tail-head", "b1-b2"].contains(&direction) { 1.0 } else { -1.0 };
    let action = given.choice("sign.action", &["identity", "abs", "posonly", "negonly"])?;
    let (middle, act): (String, fn(f64) -> f64) = match action {
        "identity" => (direction.into(), |difference| difference),
        "abs" => (action.into(), f64::abs),
        "posonly" => (format!("{action}.{direction}"), |difference| difference.max(0.0)),
        _ => (format!("{action}.{direction}"), |difference| difference.min(0.0)),
    };
    let signed = act(-1.0) < 0.0;
    if signed && power.fract() != 0.0 {
        refuse!("`pow` must be a whole number where the difference can be negative");
    }
    // An edge's tail is its lower node, whatever the attributes.
    given.setting.usage.borrow_mut().tells_dyads_apart |=
        given.network.kind == Kind::Undirected && action != "abs";
    let value = move |i: usize, j: usize| match act(sign * (x[i] - x[j])) {
        difference if power != 0.0 => raised(difference, power),
        0.0 => 0.0,
        difference => difference.signum(),
    };
    Ok(over_ties(value).signed_if(signed).named(format!("diff{shown}.{middle}.{name}")))
}

fn absdiffcat(given: &Given) -> Result<Built> {
    let (name, x) = given.quantity("attr", given.all_nodes())?;
    let distinct = Value::of_numbers(x.clone()).categories().0;
    let distinct = distinct.numbers()?;
    Setting::check_width(distinct.len().saturating_sub(1))?;
    let gaps = distinct.iter().flat_map(|a| distinct.iter().map(move |b| a - b)).filter(|&gap| gap > 0.0);
    let all = Factor::of_levels(Value::of_numbers(gaps).categories().0);
    let chosen = all.keeping(&given.kept("levels", &all)?);
    let names = chosen.names(|gap| format!("absdiff.{name}.{gap}"))?;
    let indices: hashbrown::HashMap<u64, u32> =
        chosen.values.numbers()?.iter().map(|gap| gap.to_bits()).zip(0..).collect();
    let level = move |i: u32, j: u32| indices.get(&(x[i as usize] - x[j as usize]).abs().to_bits()).copied();
    Ok(Built::new(names, [Quick::Level(Box::new(level))]))
}

fn attrcov(given: &Given) -> Result<Built> {
    let margin = |end: usize| given.factor(given.expression("attr")?, SIDES[3 + end].nodes(given));
    let (rows, columns, matrix) = (margin(0)?, margin(1)?, given.value("mat")?);
    let (height, width, values) = (rows.levels.len(), columns.levels.len(), matrix.numbers()?.to_vec());
    if matrix.rows != Some(height)
        || values.len() != height * width
        || values.iter().any(|value| !value.is_finite())
    {
        refuse!("`mat` must be a matrix of numbers with {height} rows and {width} columns");
    }
    let is_symmetric =
        || (0..values.len()).all(|cell| values[cell] == values[cell % height * height + cell / height]);
    given.setting.usage.borrow_mut().tells_dyads_apart |=
        given.network.kind == Kind::Undirected && !is_symmetric();
    let (signed, name) = (values.iter().any(|&value| value < 0.0), format!("attrcov.{}", rows.name));
    let value = move |i: usize, j: usize| values[columns.codes[j] as usize * height + rows.codes[i] as usize];
    Ok(over_ties(value).signed_if(signed).named(name))
}

fn covariate_name(given: &Given, term: &str) -> Result<String> {
    if given.has("attrname") {
        refuse!("`attrname` is not available; give the matrix of that attribute as `x`");
    }
    Ok(format!("{term}.{}", given.covariate_name("x")?))
}

fn covariate(given: &Given, term: &str) -> Result<Built> {
    let (name, values) = (covariate_name(given, term)?, given.covariate("x")?);
    let signed = values.is_signed();
    Ok(Built::from(Quick::Pair(Box::new(move |i, j| values.get([i, j])))).signed_if(signed).named(name))
}

/// The dyad's value in the upper triangle, summed over the dyads in each of the three states that have an arc.
/// statnet's `utri` is the arc from the higher node alone.
fn dyadcov(given: &Given) -> Result<Built> {
    if !given.network.kind.is_directed() {
        return covariate(given, "dyadcov");
    }
    let (name, values) = (covariate_name(given, "dyadcov")?, given.covariate("x")?);
    let cell = |index: fn(bool) -> usize, scale: f64| -> PairCell {
        let values = values.clone();
        Box::new(move |i, j| (index(i < j), scale * values.get([i.min(j), i.max(j)])))
    };
    let single = Quick::Cell(cell(|rises| if rises { 2 } else { 1 }, 1.0));
    let mutual = [cell(|_| 0, 1.0), cell(|_| 1, -1.0), cell(|_| 2, -1.0)].map(Quick::MutualCell);
    let names = ["mutual", "utri", "ltri"].map(|state| format!("{name}.{state}"));
    Ok(Built::new(names.into(), [single].into_iter().chain(mutual)).signed_if(values.is_signed()))
}
