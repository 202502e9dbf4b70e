//! The dyad-independent terms: sums over ties, or over mutual pairs, of something that the dyad alone decides.

use crate::terms::arguments::Mixing;
use crate::terms::context::MOST_STATISTICS;
use crate::terms::kernel::PairCell;
use crate::terms::language::Expr;
use crate::terms::prelude::*;

const OF_EACH_NODE: &str = "The {degree} of each node but the first";

pub(super) const TERMS: &[Family] = &[
    term("edges", ANY).is("Ties", ties),
    term("density", ANY).is("Ties over the number of dyads", |args| {
        let nodes = f64::from(args.network.nodes);
        let dyads = match args.network.kind {
            Kind::Directed => nodes * (nodes - 1.0),
            Kind::Undirected => choose(nodes, 2),
            Kind::TwoMode(first) => f64::from(first) * (nodes - f64::from(first)),
        };
        Ok(over_ties(move |_, _| dyads.recip()))
    }),
    term("meandeg", ANY).is("The mean degree", |args| {
        let each = if args.network.kind.is_directed() { 1.0 } else { 2.0 } / f64::from(args.network.nodes);
        Ok(over_ties(move |_, _| each))
    }),
    term("nodematch(attr, diff=FALSE, keep=NULL, levels=NULL)", ANY)
        .is("Ties within a level; with `diff`, for each level", nodematch),
    term("nodemix(attr, base=NULL, b1levels=NULL, b2levels=NULL, levels=NULL, levels2=-1)", ANY).is(
        "Ties between each pair of levels but the first",
        |args| {
            let mixing = args.mixing()?;
            args.context.favour_groups(&mixing.codes);
            let (attribute, pairs) = (mixing.attribute.clone(), mixing.names.clone());
            Ok(cells(mixing, false)?.renamed(|cell| format!("mix.{attribute}.{cell}")).by_level(&pairs))
        },
    ),
    term("mm(attrs, levels=NULL, levels2=-1)", ANY)
        .is("The cells of a mixing matrix of two attributes, or its margins", mixing_matrix),
    term("absdiff(attr, pow=1)", ANY).is("Sum over ties of the absolute difference", |args| {
        let ((name, x), (power, stem)) = (args.quantity()?, exponent(args)?);
        Ok(over_ties(move |i, j| raised((x[i] - x[j]).abs(), power)).named(format!("{stem}.{name}")))
    }),
    term("absdiffcat(attr, base=NULL, levels=NULL)", ANY)
        .is("Ties with each absolute difference but 0", absdiffcat),
    term("smalldiff(attr, cutoff)", ANY).is("Ties whose ends differ by at most `cutoff`", |args| {
        let ((name, x), cutoff) = (args.quantity()?, args.number("cutoff")?);
        let name = format!("smalldiff.{name}{}", number_text(cutoff));
        Ok(over_ties(move |i, j| f64::from((x[i] - x[j]).abs() <= cutoff)).named(name))
    }),
    term("diff(attr, pow=1, dir='t-h', sign.action='identity')", ANY)
        .is("Sum over ties of the signed difference", diff),
    term("attrcov(attr, mat)", ANY).is("Sum over ties of the cell of `mat` for their ends' levels", attrcov),
    term("edgecov(x, attrname=NULL)", ANY).is("Sum over ties of a pair covariate", covariate),
    term("dyadcov(x, attrname=NULL)", ANY).is("As edgecov; if directed, for each state of a dyad", covariate),
    term("hamming(x)", ANY).is("Dyads that differ from another network's", |args| {
        let other = args.covariate("x", true)?;
        let ties = other.nonzero();
        if ties.iter().any(|&(_, value)| value != 1.0) {
            refuse!("`x` must hold 0 and 1 only");
        }
        let built = over_ties(move |i, j| 1.0 - 2.0 * other.get([i as u32, j as u32]));
        Ok(built.plus_constant(ties.len() as f64).named(format!("hamming.{}", args.covariate_name("x")?)))
    }),
    term("mutual(same=NULL, by=NULL, diff=FALSE, keep=NULL, levels=NULL)", DIRECTED)
        .is("Mutual pairs", mutual),
    term("asymmetric(attr=NULL, diff=FALSE, keep=NULL, levels=NULL)", DIRECTED)
        .is("Pairs with one arc", asymmetric),
    term("{node}factor(attr, base=1, levels=-1)", ENDS).is(
        "For each level but the first, the ties that have it at {end}",
        |args| {
            let factor = args.levelled("attr")?;
            Ok(at_ends(args, factor.names(args.name)?, &factor))
        },
    ),
    term("nodecov nodemain(attr)", ANY).is("Sum over ties of the value at {end}", nodecov),
    term("{node}cov(attr)", &[SENDER, RECEIVER, A, B]).is("Sum over ties of the value at {end}", nodecov),
    term("sociality(attr=NULL, base=1, levels=NULL, nodes=-1)", EDGES).is(OF_EACH_NODE, by_node),
    term("sender(base=1, nodes=-1)", &[SENDER]).is(OF_EACH_NODE, by_node),
    term("receiver(base=1, nodes=-1)", &[RECEIVER]).is(OF_EACH_NODE, by_node),
    term("{b1}sociality(nodes=-1)", MODES).is(OF_EACH_NODE, by_node),
];

fn nodecov(args: &Arguments) -> Result<Built> {
    let column = |(name, x): (String, Vec<f64>)| {
        let signed = x.iter().any(|&value| value < 0.0);
        args.over_ends(x).signed_if(signed).named(format!("{}.{name}", args.name))
    };
    Ok(args.covariates("attr")?.into_iter().map(column).collect())
}

/// For each level, the ends of ties in it.
fn at_ends(args: &Arguments, names: Vec<String>, factor: &Factor) -> Built {
    let codes: Arc<[u32]> = factor.codes[..].into();
    let kernel =
        |end: usize, codes: Arc<[u32]>| Quick::Cell(counting(move |i, j| codes[[i, j][end] as usize]));
    Built::new(names, args.side.ends.iter().map(|&end| kernel(end, codes.clone()))).by_level(&factor.levels)
}

fn by_node(args: &Arguments) -> Result<Built> {
    let numbers = Value::of_numbers(args.nodes().map(|node| f64::from(node + 1)));
    let chosen = args.kept("nodes", &args.categories("", &numbers))?;
    if chosen.levels.len() > MOST_STATISTICS {
        refuse!(
            "it would have a parameter for each of {} nodes, and the limit is {MOST_STATISTICS}. Leave it out and \
             use --fix degrees, out-degrees or in-degrees, which fits the same model without estimating them",
            chosen.levels.len()
        );
    }
    args.context.note_partition(chosen.codes.clone());
    let built =
        at_ends(args, chosen.levels.iter().map(|node| format!("{}{node}", args.name)).collect(), &chosen);
    if !args.has("attr") {
        return Ok(built);
    }
    let factor = args.levelled_by("attr", "levels")?.with_rest_pooled();
    Ok(built.within(args.network, &factor).renamed(|name| format!("{name}.{}", factor.name)))
}

/// The name of a count of matches, or with `diff` that of one for each level.
pub(super) fn match_names(args: &Arguments, factor: &Factor, stem: &str) -> Result<Vec<String>> {
    if args.flag("diff")? { factor.names(stem) } else { Ok(vec![format!("{}.{}", args.name, factor.name)]) }
}

/// A pair that matches adds `scale` to those statistics.
fn matching(args: &Arguments, factor: &Factor, scale: f64) -> Result<PairCell> {
    let (differs, codes) = (args.flag("diff")?, factor.codes.clone());
    Ok(Box::new(move |i, j| {
        let is_match = matches(codes[i as usize], codes[j as usize]);
        (usize::from(differs & is_match) * codes[i as usize] as usize, scale * f64::from(is_match))
    }))
}

fn nodematch(args: &Arguments) -> Result<Built> {
    let factor = args.levelled("attr")?;
    let (codes, names) = (args.context.favour_groups(&factor.codes), match_names(args, &factor, args.name)?);
    Ok(match args.flag("diff")? {
        true => Built::new(names, [Quick::Cell(matching(args, &factor, 1.0)?)]).by_level(&factor.levels),
        false => Built::new(names, [Quick::Matching(codes)]),
    })
}

fn asymmetric(args: &Arguments) -> Result<Built> {
    let (names, arcs, mutual): (_, PairCell, PairCell) =
        match args.has("attr").then(|| args.levelled("attr")).transpose()? {
            Some(by) => {
                (match_names(args, &by, args.name)?, matching(args, &by, 1.0)?, matching(args, &by, -2.0)?)
            }
            None => (vec![args.name.into()], Box::new(|_, _| (0, 1.0)), Box::new(|_, _| (0, -2.0))),
        };
    Ok(Built::new(names, [Quick::Cell(arcs), Quick::MutualCell(mutual)]))
}

fn mutual(args: &Arguments) -> Result<Built> {
    if args.has("same") {
        let factor = args.levelled("same")?;
        let kernel = Quick::MutualCell(matching(args, &factor, 1.0)?);
        return Ok(Built::new(match_names(args, &factor, "mutual.same")?, [kernel]));
    }
    if !args.has("by") {
        return Ok(Quick::Mutual.into());
    }
    let factor = args.levelled("by")?;
    let kernel = |end: fn(u32, u32) -> u32| {
        let codes = factor.codes.clone();
        Quick::MutualCell(counting(move |i, j| codes[end(i, j) as usize]))
    };
    Ok(Built::new(factor.names("mutual.by")?, [kernel(u32::min), kernel(u32::max)]))
}

/// With `both_ways`, an edge is counted from each of its ends.
fn cells(mixing: Mixing, both_ways: bool) -> Result<Built> {
    check_width(mixing.names.len())?;
    let forth = Arc::new(mixing);
    let (names, other) = (forth.names.clone(), forth.clone());
    let back = both_ways.then(|| counting(move |i, j| other.cell(j, i)));
    Ok(Built::new(names, [counting(move |i, j| forth.cell(i, j))].into_iter().chain(back).map(Quick::Cell)))
}

fn mixing_matrix(args: &Arguments) -> Result<Built> {
    let sides = |key| args.expression(key).map(|whole| whole.operands("~").unwrap_or([whole; 2]));
    let (attributes, levels, kind) = (sides("attrs")?, sides("levels")?, args.network.kind);
    let is_two_sided = args.expression("attrs")?.operands::<2>("~").is_some();
    let margin = |end: usize| -> Result<Factor> {
        let attribute = match attributes[end] {
            dot if dot.name() == Some(".") => {
                return Ok(args.categories("", &Value::of_texts(["."]).recycled(args.nodes().len())));
            }
            bare if is_two_sided && !matches!(bare, Expr::Text(_)) => bare.as_formula(),
            other => other.clone(),
        };
        let mut factor = args.selected(levels[end], &args.over(MODES[end]).factor(&attribute)?)?;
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

/// `pow`, and the term's name with it.
fn exponent(args: &Arguments) -> Result<(f64, String)> {
    let power = args.number("pow")?;
    Ok((power, if power == 1.0 { args.name.into() } else { format!("{}{}", args.name, number_text(power)) }))
}

#[inline]
fn raised(value: f64, power: f64) -> f64 {
    if power == 1.0 { value } else { value.powf(power) }
}

fn diff(args: &Arguments) -> Result<Built> {
    let ((name, x), (power, stem)) = (args.quantity()?, exponent(args)?);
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
    args.context.tell_dyads_apart(args.network.kind == Kind::Undirected && action != "abs");
    let value = move |i: usize, j: usize| match act(sign * (x[i] - x[j])) {
        difference if power != 0.0 => raised(difference, power),
        0.0 => 0.0,
        difference => difference.signum(),
    };
    Ok(over_ties(value).signed_if(signed).named(format!("{stem}.{middle}.{name}")))
}

fn absdiffcat(args: &Arguments) -> Result<Built> {
    let (name, x) = args.quantity()?;
    let distinct = Value::of_numbers(x.clone()).categories().0.cells;
    check_width(distinct.len().saturating_sub(1))?;
    let gaps = distinct.iter().flat_map(|a| distinct.iter().map(move |b| a - b)).filter(|&gap| gap > 0.0);
    let gaps =
        args.kept("levels", &Factor { name, ..Factor::of_levels(Value::of_numbers(gaps).categories().0) })?;
    let codes: hashbrown::HashMap<u64, u32> =
        gaps.values.cells.iter().map(|gap| gap.to_bits()).zip(0..).collect();
    let code = move |gap: f64| codes.get(&gap.abs().to_bits()).copied().unwrap_or(MISSING);
    let kernel = Quick::Cell(counting(move |i, j| code(x[i as usize] - x[j as usize])));
    Ok(Built::new(gaps.names("absdiff")?, [kernel]))
}

fn attrcov(args: &Arguments) -> Result<Built> {
    let (rows, columns) = (args.over(A).attribute("attr")?, args.over(B).attribute("attr")?);
    let (matrix, height, width) = (args.value("mat")?, rows.levels.len(), columns.levels.len());
    let values = matrix.numbers()?.to_vec();
    if matrix.rows != Some(height) || values.len() != height * width || !values.iter().all(|x| x.is_finite())
    {
        refuse!("`mat` must be a matrix of numbers with {height} rows and {width} columns");
    }
    args.context
        .tell_dyads_apart(args.network.kind == Kind::Undirected && matrix.transposed().cells != values);
    let (signed, name) = (values.iter().any(|&value| value < 0.0), format!("attrcov.{}", rows.name));
    let value = move |i: usize, j: usize| values[columns.codes[j] as usize * height + rows.codes[i] as usize];
    Ok(over_ties(value).signed_if(signed).named(name))
}

fn covariate(args: &Arguments) -> Result<Built> {
    if args.has("attrname") {
        refuse!("`attrname` is not available; name the column, as in pairs('ties.csv', weight_column='km')");
    }
    let (name, values) =
        (format!("{}.{}", args.name, args.covariate_name("x")?), args.covariate("x", false)?);
    let signed = values.0.values().any(|&value| value < 0.0);
    if args.name == "edgecov" || !args.network.kind.is_directed() {
        return Ok(over_ties(move |i, j| values.get([i as u32, j as u32])).signed_if(signed).named(name));
    }
    // The dyad's value in the upper triangle, summed over the dyads in each of the three states that have an arc.
    // statnet's `utri` is the arc from the higher node alone.
    let cell = |index: fn(bool) -> usize, scale: f64| -> PairCell {
        let values = values.clone();
        Box::new(move |i, j| (index(i < j), scale * values.get([i.min(j), i.max(j)])))
    };
    let single = Quick::Cell(cell(|rises| if rises { 2 } else { 1 }, 1.0));
    let mutual = [cell(|_| 0, 1.0), cell(|_| 1, -1.0), cell(|_| 2, -1.0)].map(Quick::MutualCell);
    let names = ["mutual", "utri", "ltri"].map(|state| format!("{name}.{state}"));
    Ok(Built::new(names.into(), [single].into_iter().chain(mutual)).signed_if(signed))
}
