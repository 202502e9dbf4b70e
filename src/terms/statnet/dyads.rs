//! The dyad-independent terms: sums over ties, or over mutual pairs, of something that the dyad alone decides.

use crate::terms::arguments::Mixing;
use crate::terms::context::MOST_STATISTICS;
use crate::terms::kernel::PairCell;
use crate::terms::language::Expr;
use crate::terms::prelude::*;

pub(super) fn terms() -> Vec<Declaration> {
    let matching = "diff=FALSE, keep=NULL, levels=NULL";
    let mut terms = vec![
        term("edges", ANY, "Ties", |_| Ok(Built::from(Quick::Ties).named("edges"))),
        term("density", ANY, "Ties over the number of dyads", |args| {
            let nodes = f64::from(args.network.nodes);
            let dyads = match args.network.kind {
                Kind::Directed => nodes * (nodes - 1.0),
                Kind::Undirected => choose(nodes, 2),
                Kind::TwoMode(first) => f64::from(first) * (nodes - f64::from(first)),
            };
            Ok(over_ties(move |_, _| dyads.recip()).named("density"))
        }),
        term("meandeg", ANY, "The mean degree", |args| {
            let each =
                if args.network.kind.is_directed() { 1.0 } else { 2.0 } / f64::from(args.network.nodes);
            Ok(over_ties(move |_, _| each).named("meandeg"))
        }),
        term(
            format!("nodematch(attr, {matching})"),
            ANY,
            "Ties within a level; with `diff`, for each level",
            |args| {
                let factor = args.levelled("attr", "levels", args.all_nodes())?;
                let codes = args.context.favour_groups(&factor.codes);
                let (names, cell) = matches_of(args, &factor, "nodematch", "nodematch")?;
                let (kernel, levels) = match args.flag("diff")? {
                    true => (Quick::Cell(cell(1.0)), &factor.levels[..]),
                    false => (Quick::Matching(codes), &[][..]),
                };
                Ok(Built::new(names, [kernel]).by_level(levels))
            },
        ),
        term(
            "nodemix(attr, base=NULL, b1levels=NULL, b2levels=NULL, levels=NULL, levels2=-1)",
            ANY,
            "Ties between each pair of levels but the first",
            |args| {
                let mixing = args.mixing()?;
                args.context.favour_groups(&mixing.codes);
                let (attribute, pairs) = (mixing.attribute.clone(), mixing.names.clone());
                Ok(cells(mixing, false)?.renamed(|cell| format!("mix.{attribute}.{cell}")).by_level(&pairs))
            },
        ),
        term(
            "mm(attrs, levels=NULL, levels2=-1)",
            ANY,
            "The cells of a mixing matrix of two attributes, or its margins",
            mixing_matrix,
        ),
        term("absdiff(attr, pow=1)", ANY, "Sum over ties of the absolute difference", |args| {
            let ((name, x), (power, shown)) = (args.quantity("attr", args.all_nodes())?, exponent(args)?);
            Ok(over_ties(move |i, j| raised((x[i] - x[j]).abs(), power))
                .named(format!("absdiff{shown}.{name}")))
        }),
        term(
            "absdiffcat(attr, base=NULL, levels=NULL)",
            ANY,
            "Ties with each absolute difference but 0",
            absdiffcat,
        ),
        term("smalldiff(attr, cutoff)", ANY, "Ties whose ends differ by at most `cutoff`", |args| {
            let ((name, x), cutoff) = (args.quantity("attr", args.all_nodes())?, args.number("cutoff")?);
            let name = format!("smalldiff.{name}{}", number_text(cutoff));
            Ok(over_ties(move |i, j| f64::from((x[i] - x[j]).abs() <= cutoff)).named(name))
        }),
        term(
            "diff(attr, pow=1, dir='t-h', sign.action='identity')",
            ANY,
            "Sum over ties of the signed difference",
            diff,
        ),
        term("attrcov(attr, mat)", ANY, "Sum over ties of the cell of `mat` for their ends' levels", attrcov),
        term("edgecov(x, attrname=NULL)", ANY, "Sum over ties of a pair covariate", |args| {
            covariate(args, "edgecov")
        }),
        term("dyadcov(x, attrname=NULL)", ANY, "As edgecov; if directed, for each state of a dyad", dyadcov),
        term("hamming(x)", ANY, "Dyads that differ from another network's", |args| {
            let other = args.covariate("x", true)?;
            let ties = other.nonzero();
            if ties.iter().any(|&(_, value)| value != 1.0) {
                refuse!("`x` must hold 0 and 1 only");
            }
            let built = over_ties(move |i, j| 1.0 - 2.0 * other.get([i as u32, j as u32]));
            Ok(built.plus_constant(ties.len() as f64).named(format!("hamming.{}", args.covariate_name("x")?)))
        }),
        term(format!("mutual(same=NULL, by=NULL, {matching})"), DIRECTED, "Mutual pairs", mutual),
        term(format!("asymmetric(attr=NULL, {matching})"), DIRECTED, "Pairs with one arc", |args| {
            if !args.has("attr") {
                let cell = |value| -> PairCell { Box::new(move |_, _| (0, value)) };
                return Ok(Built::new(
                    vec!["asymmetric".into()],
                    [Quick::Cell(cell(1.0)), Quick::MutualCell(cell(-2.0))],
                ));
            }
            let factor = args.levelled("attr", "levels", args.all_nodes())?;
            let (names, cell) = matches_of(args, &factor, "asymmetric", "asymmetric")?;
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
            term(
                format!("{factor}(attr, base=1, levels=-1)"),
                kinds,
                format!("For each level but the first, the ties that have it at {}", side.end),
                move |args| {
                    let levels = args.levelled("attr", "levels", side.nodes(args.network))?;
                    Ok(at_ends(
                        levels.names(|level| format!("{factor}.{}.{level}", levels.name))?,
                        &levels,
                        side,
                    ))
                },
            ),
            term(
                format!("{sum}{alias}(attr)"),
                kinds,
                format!("Sum over ties of the value at {}", side.end),
                move |args| {
                    let column = |(name, x): (String, Vec<f64>)| {
                        let signed = x.iter().any(|&value| value < 0.0);
                        over_ends(side.ends, x).signed_if(signed).named(format!("{sum}.{name}"))
                    };
                    Ok(args.covariates("attr", side.nodes(args.network))?.into_iter().map(column).collect())
                },
            ),
            term(
                format!("{each_node}({signature})"),
                side.kinds,
                format!("The {} of each node but the first", side.degree),
                move |args| by_node(args, each_node, side),
            ),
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
    Built::new(names, side.ends.iter().map(kernel)).by_level(&factor.levels)
}

fn by_node(args: &Arguments, name: &str, side: Side) -> Result<Built> {
    let nodes = side.nodes(args.network);
    let numbers = Value::of_numbers(nodes.clone().map(|node| f64::from(node + 1)));
    let all = Factor::new(String::new(), &numbers, nodes.start, args.network.nodes);
    let chosen = all.keeping(&args.kept("nodes", &all)?);
    if chosen.levels.len() > MOST_STATISTICS {
        refuse!(
            "it would have a parameter for each of {} nodes, and the limit is {MOST_STATISTICS}. Leave it out and \
             use --fix degrees, out-degrees or in-degrees, which fits the same model without estimating them",
            chosen.levels.len()
        );
    }
    args.context.note_partition(chosen.codes.clone());
    let built = at_ends(chosen.names(|node| format!("{name}{node}"))?, &chosen, side);
    if !args.has("attr") {
        return Ok(built);
    }
    let factor = args.levelled_by_name("levels", nodes)?.with_rest_pooled();
    Ok(within(args, &factor, built).renamed(|name| format!("{name}.{}", factor.name)))
}

/// The names of a count of matches, or with `diff` of one for each level; and its kernel, at any scale.
fn matches_of(
    args: &Arguments,
    factor: &Factor,
    whole: &str,
    each: &str,
) -> Result<(Vec<String>, impl Fn(f64) -> PairCell + use<>)> {
    let (differs, codes): (bool, Arc<[u32]>) = (args.flag("diff")?, factor.codes[..].into());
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

fn mutual(args: &Arguments) -> Result<Built> {
    if args.has("same") {
        let factor = args.levelled("same", "levels", args.all_nodes())?;
        let (names, cell) = matches_of(args, &factor, "mutual", "mutual.same")?;
        return Ok(Built::new(names, [Quick::MutualCell(cell(1.0))]));
    }
    if !args.has("by") {
        return Ok(Built::from(Quick::Mutual(None)).named("mutual"));
    }
    let factor = args.levelled("by", "levels", args.all_nodes())?;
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
    Context::check_width(mixing.names.len())?;
    let forth = Arc::new(mixing);
    let (names, other) = (forth.names.clone(), forth.clone());
    let back = both_ways.then(|| Quick::Level(Box::new(move |i, j| other.cell(j, i))));
    Ok(Built::new(names, [Quick::Level(Box::new(move |i, j| forth.cell(i, j)))].into_iter().chain(back)))
}

fn mixing_matrix(args: &Arguments) -> Result<Built> {
    let sides = |key| args.expression(key).map(|whole| whole.operands("~").unwrap_or([whole; 2]));
    let (attributes, levels, kind) = (sides("attrs")?, sides("levels")?, args.network.kind);
    let is_two_sided = args.expression("attrs")?.operands::<2>("~").is_some();
    let margin = |end: usize| -> Result<Factor> {
        if attributes[end].name() == Some(".") {
            return Ok(Factor {
                codes: vec![0; args.network.node_count()],
                ..Factor::of_levels(Value::of_texts(["."]))
            });
        }
        let formula = attributes[end].as_formula();
        let attribute = if is_two_sided && !matches!(attributes[end], Expr::Text(_)) {
            &formula
        } else {
            attributes[end]
        };
        let factor = args.factor(attribute, MODES[end].nodes(args.network))?;
        let mut factor = factor.keeping(&args.selected(levels[end], &factor)?);
        factor.levels.iter_mut().for_each(|level| *level = format!("{}={level}", factor.name));
        Ok(factor)
    };
    let (rows, columns) = (margin(0)?, margin(1)?);
    let symmetric = kind == Kind::Undirected && rows.levels == columns.levels;
    if rows.codes == columns.codes {
        args.context.favour_groups(&rows.codes);
    }
    let mixing = args.cells(&rows, &columns, symmetric, |row, column| format!("mm[{row},{column}]"))?;
    cells(mixing, kind == Kind::Undirected && !symmetric)
}

/// `pow`, and how it shows in a name.
fn exponent(args: &Arguments) -> Result<(f64, String)> {
    let power = args.number("pow")?;
    Ok((power, if power == 1.0 { String::new() } else { number_text(power) }))
}

#[inline]
fn raised(value: f64, power: f64) -> f64 {
    if power == 1.0 { value } else { value.powf(power) }
}

fn diff(args: &Arguments) -> Result<Built> {
    let ((name, x), (power, shown)) = (args.quantity("attr", args.all_nodes())?, exponent(args)?);
    let direction = args.choice("dir", &["t-h", "tail-head", "b1-b2", "h-t", "head-tail", "b2-b1"])?;
    let sign = if ["t-h", "tail-head", "b1-b2"].contains(&direction) { 1.0 } else { -1.0 };
    let action = args.choice("sign.action", &["identity", "abs", "posonly", "negonly"])?;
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
    args.context.usage.borrow_mut().tells_dyads_apart |=
        args.network.kind == Kind::Undirected && action != "abs";
    let value = move |i: usize, j: usize| match act(sign * (x[i] - x[j])) {
        difference if power != 0.0 => raised(difference, power),
        0.0 => 0.0,
        difference => difference.signum(),
    };
    Ok(over_ties(value).signed_if(signed).named(format!("diff{shown}.{middle}.{name}")))
}

fn absdiffcat(args: &Arguments) -> Result<Built> {
    let (name, x) = args.quantity("attr", args.all_nodes())?;
    let distinct = Value::of_numbers(x.clone()).categories().0;
    let distinct = distinct.numbers()?;
    Context::check_width(distinct.len().saturating_sub(1))?;
    let gaps = distinct.iter().flat_map(|a| distinct.iter().map(move |b| a - b)).filter(|&gap| gap > 0.0);
    let all = Factor::of_levels(Value::of_numbers(gaps).categories().0);
    let chosen = all.keeping(&args.kept("levels", &all)?);
    let names = chosen.names(|gap| format!("absdiff.{name}.{gap}"))?;
    let indices: hashbrown::HashMap<u64, u32> =
        chosen.values.numbers()?.iter().map(|gap| gap.to_bits()).zip(0..).collect();
    let level = move |i: u32, j: u32| indices.get(&(x[i as usize] - x[j as usize]).abs().to_bits()).copied();
    Ok(Built::new(names, [Quick::Level(Box::new(level))]))
}

fn attrcov(args: &Arguments) -> Result<Built> {
    let margin = |end: usize| args.attribute("attr", MODES[end].nodes(args.network));
    let (rows, columns, matrix) = (margin(0)?, margin(1)?, args.value("mat")?);
    let (height, width, values) = (rows.levels.len(), columns.levels.len(), matrix.numbers()?.to_vec());
    if matrix.rows != Some(height)
        || values.len() != height * width
        || values.iter().any(|value| !value.is_finite())
    {
        refuse!("`mat` must be a matrix of numbers with {height} rows and {width} columns");
    }
    let is_symmetric =
        || (0..values.len()).all(|cell| values[cell] == values[cell % height * height + cell / height]);
    args.context.usage.borrow_mut().tells_dyads_apart |=
        args.network.kind == Kind::Undirected && !is_symmetric();
    let (signed, name) = (values.iter().any(|&value| value < 0.0), format!("attrcov.{}", rows.name));
    let value = move |i: usize, j: usize| values[columns.codes[j] as usize * height + rows.codes[i] as usize];
    Ok(over_ties(value).signed_if(signed).named(name))
}

fn covariate_name(args: &Arguments, term: &str) -> Result<String> {
    if args.has("attrname") {
        refuse!("`attrname` is not available; name the column, as in pairs('ties.csv', weight_column='km')");
    }
    Ok(format!("{term}.{}", args.covariate_name("x")?))
}

fn covariate(args: &Arguments, term: &str) -> Result<Built> {
    let (name, values) = (covariate_name(args, term)?, args.covariate("x", false)?);
    let signed = values.is_signed();
    Ok(Built::from(Quick::Pair(Box::new(move |i, j| values.get([i, j])))).signed_if(signed).named(name))
}

/// The dyad's value in the upper triangle, summed over the dyads in each of the three states that have an arc.
/// statnet's `utri` is the arc from the higher node alone.
fn dyadcov(args: &Arguments) -> Result<Built> {
    if !args.network.kind.is_directed() {
        return covariate(args, "dyadcov");
    }
    let (name, values) = (covariate_name(args, "dyadcov")?, args.covariate("x", false)?);
    let cell = |index: fn(bool) -> usize, scale: f64| -> PairCell {
        let values = values.clone();
        Box::new(move |i, j| (index(i < j), scale * values.get([i.min(j), i.max(j)])))
    };
    let single = Quick::Cell(cell(|rises| if rises { 2 } else { 1 }, 1.0));
    let mutual = [cell(|_| 0, 1.0), cell(|_| 1, -1.0), cell(|_| 2, -1.0)].map(Quick::MutualCell);
    let names = ["mutual", "utri", "ltri"].map(|state| format!("{name}.{state}"));
    Ok(Built::new(names.into(), [single].into_iter().chain(mutual)).signed_if(values.is_signed()))
}
