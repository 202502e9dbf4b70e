//! The `terms` of a run of format 1 or 2, rewritten to give the values and the names that they gave then.
//!
//! There a plain call of a statnet term read attributes and loops as PNet's terms do, `base` was always a name, the
//! number in `offset()` always a coefficient, and a name that both languages have was PNet's in any letter case.

use super::language::{Argument, Expr, parse};
use super::operators::{OPERATORS, is_offset};
use super::registry::named;

pub(crate) fn rewritten(term: &Expr) -> Expr {
    let (name, mut arguments) = (term.name().unwrap_or(""), term.arguments().to_vec());
    let is_joint = ["+", "~", "(", ":", "*", "!", "==", "!=", "<", "<=", ">", ">="].contains(&name);
    if !(is_joint || is_offset(term) || OPERATORS.iter().any(|operator| operator.0 == name)) {
        return declared(term).unwrap_or_else(|| term.clone());
    }
    for (place, argument) in arguments.iter_mut().enumerate() {
        if is_offset(term) && place == 1 {
            argument.key = Some("coef".into());
        } else if is_joint || name == "F" || place == 0 {
            // What an operator held was named from its text without spaces.
            let tidied = parse(&argument.value.to_string()).ok().filter(|_| !is_offset(term));
            *argument = Argument::keyed(
                argument.key.as_deref(),
                rewritten(tidied.as_ref().unwrap_or(&argument.value)),
            );
        }
    }
    Expr::call(name, arguments)
}

/// `None` if the call had statnet's meaning then too.
fn declared(call: &Expr) -> Option<Expr> {
    let (name, mut arguments) = (call.name()?, call.arguments().to_vec());
    // The third argument of these was `type`.
    if let Some(third) = arguments.get_mut(2).filter(|third| name.contains("gw") && third.key.is_none()) {
        third.key = third.written().parse::<f64>().is_err().then(|| "type".into());
    }
    let call = Expr::call(name, arguments);
    let (term, spelling, parameters) = named(name).find_map(|(term, spelling)| {
        let parameters = term.signature.bind(&call).ok()?;
        let is_whole = parameters.iter().all(|parameter| parameter.given.or(parameter.default).is_some());
        (if term.is_statnet { term.is_plain(&parameters) } else { is_whole })
            .then_some((term, spelling, parameters))
    })?;
    let base = parameters.iter().find(|parameter| parameter.key == "base").and_then(|base| base.given);
    let with_name = |argument: &Argument| match base.filter(|&base| std::ptr::eq(base, argument)) {
        Some(base) => Argument::keyed(Some("base"), Expr::Text(base.word().unwrap_or_default().into())),
        None => argument.clone(),
    };
    let arguments: Vec<Argument> = call.arguments().iter().map(with_name).collect();
    let call =
        if arguments.is_empty() { Expr::Name(spelling.into()) } else { Expr::call(spelling, arguments) };
    // `Triangles` is statnet's term in a directed network.
    let is_statnet = term.is_statnet || spelling == "Triangles";
    Some(if is_statnet { Expr::call("PNet", vec![call.as_formula().into()]) } else { call })
}
