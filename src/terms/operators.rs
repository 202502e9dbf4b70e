//! Terms made of other terms: sums, interactions, offsets, and statistics of a part of the network.

use std::cmp::Ordering;
use std::sync::Arc;

use super::arguments::Arguments;
use super::built::Built;
use super::context::{Context, check_width};
use super::declaration::Build;
use super::kernel::{Kernel, Quick};
use super::language::{Expr, Signature, comparison, evaluate, no_variables};
use super::projected::symmetrized;
use super::registry;
use super::side::MODES;
use crate::error::{Result, refuse};
use crate::graph::{Kind, MISSING, Network, Projection};

/// Operators within operators. Each `*` builds its operands twice.
const MOST_NESTING: usize = 10;

/// Each operator's name, signature and meaning.
pub(super) const OPERATORS: [(&str, &str, Build); 10] = [
    (":", "a, b", interaction),
    ("*", "a, b", |args| Ok(operand(args, "a")?.then(operand(args, "b")?).then(interaction(args)?))),
    ("offset", "term, which=TRUE, coef=NULL", offset),
    ("F", "formula, filter", filter),
    ("S", "formula, attrs", subgraph),
    ("NodematchFilter", "formula, attrname", |args| {
        let (factor, built) = (args.attribute("attrname")?, formula(args, args.context)?);
        let label = args.value("attrname")?.strings().join(",");
        let built = built.renamed(|name| format!("NodematchFilter({label})~{name}"));
        Ok(built.filtered(args.network, move |i, j| factor.codes[i as usize] == factor.codes[j as usize]))
    }),
    ("Symmetrize", "formula, rule='weak'", |args| {
        if !args.network.kind.is_directed() {
            refuse!("it is for directed networks");
        }
        let rule = args.choice("rule", &["weak", "strong", "upper", "lower"])?;
        args.context.tell_dyads_apart(["upper", "lower"].contains(&rule));
        let built = on_image(args, symmetrized(args.network, rule), &Vec::from_iter(args.nodes()))?;
        Ok(built.renamed(|name| format!("Symmetrize({rule})~{name}")))
    }),
    ("Label", "formula, label, pos='('", label),
    ("PNet", "formula", |args| formula(args, &Context { reads_as_pnet: true, ..args.context.clone() })),
    ("I", "formula", |args| formula(args, args.context)),
];

pub(super) fn sum(terms: &Expr, context: &Context) -> Result<Built> {
    if context.nesting > MOST_NESTING {
        refuse!("its terms are nested more than {MOST_NESTING} deep");
    }
    terms.summands().into_iter().map(|term| build(term, context)).collect()
}

fn build(call: &Expr, context: &Context) -> Result<Built> {
    let name = match call.name() {
        _ if is_offset(call) => "offset",
        Some("-") => refuse!("`{call}`: a term cannot be subtracted; leave it out"),
        Some(name) if name.starts_with(char::is_alphabetic) || [":", "*"].contains(&name) => name,
        _ => refuse!("`{call}` is not a term"),
    };
    if let Some((_, signature, operator)) = OPERATORS.iter().find(|operator| operator.0 == name) {
        let inner = Context { nesting: context.nesting + 1, ..context.clone() };
        let built = Arguments::new(call, &Signature::new(signature), &inner).and_then(|args| operator(&args));
        let name = if name.starts_with(char::is_alphabetic) { name.into() } else { call.to_string() };
        return built.map_err(|error| error.within(format!("term {name}")));
    }
    let (term, name) = registry::find(name, context.network.kind)?;
    let namesake = registry::named(name).find(|(other, _)| other.is_statnet != term.is_statnet);
    let caution = namesake.map_or(String::new(), |(_, other)| format!(" (which is not {other})"));
    term.built(name, call, context).map_err(|error| error.within(format!("term {name}{caution}")))
}

fn operand(args: &Arguments, key: &str) -> Result<Built> {
    sum(args.expression(key)?, args.context)
}

fn formula(args: &Arguments, context: &Context) -> Result<Built> {
    sum(right_side(args, "formula")?, context)
}

fn right_side<'a>(args: &'a Arguments, key: &str) -> Result<&'a Expr> {
    let Some([right]) = args.expression(key)?.operands("~") else {
        refuse!("`{key}` must be a formula of terms, such as ~edges");
    };
    Ok(right)
}

/// The kernels of statistics whose change depends on the tie alone, and not even on its reverse.
fn of_ties_alone(built: Built) -> Result<Vec<Arc<(usize, Quick)>>> {
    let alone = |(at, kernel): (usize, Kernel)| match (kernel, &built.list[at].name) {
        (Kernel::Quick(own), _) if own.is_dyad_independent() && !own.is_mutual() => Ok(Arc::new((at, own))),
        (_, name) => refuse!("the change statistic of {name} depends on other ties, so it cannot stand here"),
    };
    if built.list.iter().any(|statistic| statistic.fixed.is_some()) {
        refuse!("an offset cannot stand here; put offset() around the whole term");
    }
    built.kernels.into_iter().map(alone).collect()
}

/// The products of two sets of change statistics; the first set's index runs fastest.
fn interaction(args: &Arguments) -> Result<Built> {
    let (a, b) = (operand(args, "a")?, operand(args, "b")?);
    let (width, needs_fixed_degrees) = (a.list.len(), a.needs_fixed_degrees || b.needs_fixed_degrees);
    check_width(width * b.list.len())?;
    let pairs = b.list.iter().flat_map(|b| {
        a.list.iter().map(move |a| (format!("{}:{}", a.name, b.name), a.may_fall() || b.may_fall()))
    });
    let (names, signs): (Vec<String>, Vec<bool>) = pairs.unzip();
    let (a, b, mut kernels) = (of_ties_alone(a)?, of_ties_alone(b)?, vec![]);
    for (a, b) in b.iter().flat_map(|b| a.iter().map(move |a| (a.clone(), b.clone()))) {
        kernels.push(Quick::Cell(Box::new(move |from, to| {
            let [(row, x), (column, y)] = [&a.1, &b.1].map(|own| own.dyadic_change([from, to], || false));
            (a.0 + row + (b.0 + column) * width, x * y)
        })));
    }
    let mut built = Built { needs_fixed_degrees, ..Built::new(names, kernels) };
    built.list.iter_mut().zip(signs).for_each(|(statistic, signed)| statistic.signed = signed);
    Ok(built)
}

pub(super) fn is_offset(term: &Expr) -> bool {
    term.name().is_some_and(|name| name.eq_ignore_ascii_case("offset"))
}

/// One number after the term is its coefficient, unless it can be what it is in statnet: the position of the
/// statistic that is an offset, whose coefficient then comes apart.
fn offset(args: &Arguments) -> Result<Built> {
    let mut built = operand(args, "term")?;
    if !built.curved.is_empty() {
        refuse!("a term in offset() cannot estimate its decay; give it, with fixed=TRUE");
    }
    let (count, context) = (built.list.len(), args.context);
    let can_be_position = |number: f64| {
        let picks_some = if number < 0.0 { count > 1 } else { number > 0.0 };
        let is_statnets = context.offset_coef.is_some() || (context.is_formula && count > 1);
        is_statnets && picks_some && number.fract() == 0.0 && number.abs() <= count as f64
    };
    let is_unkeyed = args.parameters[1].given.is_some_and(|which| which.key.is_none()) && !args.has("coef");
    let is_number = is_unkeyed && !args.value("which").is_ok_and(|which| which.is_logical());
    let (value, picked) = match args.number("which") {
        Ok(number) if is_number && !can_be_position(number) => (number, (0..count).collect()),
        _ if args.has("coef") => (args.number("coef")?, args.value("which")?.picked(count)?),
        _ => (f64::NAN, args.value("which")?.picked(count)?),
    };
    for index in picked {
        let Some(statistic) = built.list.get_mut(index) else {
            refuse!("the term has only {count} statistics")
        };
        statistic.fixed = Some(value);
    }
    Ok(built)
}

fn filter(args: &Arguments) -> Result<Built> {
    let test = right_side(args, "filter")?;
    let compared = test.name().and_then(|operator| Some((comparison(operator)?, test.operands(operator)?)));
    let (term, holds, bound): (_, fn(Ordering) -> bool, _) = match (compared, test.operands("!")) {
        (Some((holds, [term, bound])), _) => (term, holds, evaluate(bound, &no_variables)?.number()?),
        (_, Some([term])) => (term, Ordering::is_eq, 0.0),
        _ => (test, std::cmp::Ordering::is_ne, 0.0),
    };
    let term = sum(term, args.context)?;
    if term.list.len() != 1 {
        refuse!("the filter must have one statistic, not {}", term.list.len());
    }
    let mut built = formula(args, args.context)?;
    built.needs_fixed_degrees |= term.needs_fixed_degrees;
    let kernels = of_ties_alone(term)?;
    let passes = move |from, to| {
        let change: f64 = kernels.iter().map(|own| own.1.dyadic_change([from, to], || false).1).sum();
        change.partial_cmp(&bound).is_some_and(holds)
    };
    Ok(built.filtered(args.network, passes).renamed(|name| format!("F({})~{name}", test.label())))
}

/// The subgraph of one set of nodes, or the two-mode one of the ties from one set to another.
fn subgraph(args: &Arguments) -> Result<Built> {
    let (network, sides) = (args.network, args.expression("attrs")?);
    let Some(sides) = sides.operands("~").or(sides.operands("~").map(|[both]| [both; 2])) else {
        refuse!("`attrs` must be a formula that selects nodes, such as ~sex == \"F\"");
    };
    let selected = |end: usize| -> Result<Vec<u32>> {
        let picked = args.in_columns(sides[end])?.picked(network.node_count())?;
        if let Some(node) = picked.iter().find(|&&node| node >= network.node_count()) {
            refuse!("there is no node number {}", node + 1);
        }
        let mode = MODES[end].nodes(network);
        Ok(picked.into_iter().map(|node| node as u32).filter(|node| mode.contains(node)).collect())
    };
    let (first, second) = (selected(0)?, selected(1)?);
    if first.is_empty() || second.is_empty() {
        refuse!("it selects no node");
    }
    if network.kind == Kind::Undirected && first == second && !first.is_sorted() {
        refuse!("give the nodes' numbers in increasing order");
    }
    let (kind, old_nodes) = match first == second {
        true => (network.kind, first),
        false => (Kind::TwoMode(first.len() as u32), [first, second].concat()),
    };
    let mut new_nodes = vec![MISSING; network.node_count()];
    for (&old, new) in old_nodes.iter().zip(0..) {
        if std::mem::replace(&mut new_nodes[old as usize], new) != MISSING {
            let node = network.label(old);
            refuse!("node {node} is selected twice; two sets of nodes must be the same or disjoint");
        }
    }
    let mode = |&new: &u32| if new == MISSING { new } else { u32::from(Some(new) < kind.first_mode()) };
    args.context.note_partition(new_nodes.iter().map(mode).collect());
    let (count, directed) = (old_nodes.len() as u32, network.kind.is_directed());
    let mut nodes =
        Network::from_valid_ties(kind, count, network.loops && kind.first_mode().is_none(), vec![]);
    nodes.columns = network.columns.iter().map(|column| Arc::new(column.renumbered(&old_nodes))).collect();
    let image = Box::new(move |tie: [u32; 2], _| {
        let [from, to] = tie.map(|node| new_nodes[node as usize]);
        let [from, to] = if directed { [from, to] } else { kind.tie(from, to) };
        let crosses = kind.first_mode().is_none_or(|first| from < first && first <= to);
        (from != MISSING && to != MISSING && crosses).then_some([from, to])
    });
    let built = on_image(args, Projection { nodes, image, sees_reverse: false }, &old_nodes)?;
    let [first, second] = sides.map(Expr::label);
    let label = if sides[0] == sides[1] { first } else { format!("{first},{second}") };
    Ok(built.renamed(|name| format!("S({label})~{name}")))
}

/// The formula's terms, built on the projected network. `old_nodes` has each of its nodes' index in the whole.
fn on_image(args: &Arguments, projection: Projection, old_nodes: &[u32]) -> Result<Built> {
    let (outer, ties) = (args.context, &args.network.ties);
    let network = projection.nodes.with_ties(projection.apply(ties, |tie| ties.binary_search(&tie).is_ok()));
    let covariates = outer.covariates.filter(|_| old_nodes.iter().copied().eq(args.nodes()));
    // The samplers have no use for the image's strata, and its partitions are of its own nodes.
    let strata = outer.usage.borrow().strata.len();
    let known = std::mem::take(&mut outer.usage.borrow_mut().partitions);
    let built = formula(args, &Context { network: &network, covariates, ..outer.clone() })?;
    outer.usage.borrow_mut().strata.truncate(strata);
    let partitions = std::mem::replace(&mut outer.usage.borrow_mut().partitions, known);
    for partition in partitions {
        let mut codes = vec![MISSING; args.network.node_count()];
        old_nodes.iter().zip(partition).for_each(|(&old, code)| codes[old as usize] = code);
        outer.note_partition(codes);
    }
    Ok(built.projected(projection))
}

fn label(args: &Arguments) -> Result<Built> {
    let (mut built, labels) = (formula(args, args.context)?, args.value("label")?);
    let position = args.choice("pos", &["(", "prepend", "append", "replace"])?;
    if !built.curved.is_empty() || ![1, built.list.len()].contains(&labels.len()) {
        refuse!("it needs one label, or one for each statistic, and no estimated decay");
    }
    for (statistic, label) in built.list.iter_mut().zip(labels.strings().iter().cycle()) {
        let name = &statistic.name;
        statistic.name = match position {
            "(" => format!("{label}({name})"),
            "prepend" => format!("{label}{name}"),
            "append" => format!("{name}{label}"),
            _ => label.clone(),
        };
    }
    Ok(built)
}
