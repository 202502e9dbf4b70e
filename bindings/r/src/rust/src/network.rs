//! Networks from and to the lists that `R/network.R` describes. R counts nodes from 1.

use eergm::{Attribute, Error, Kind, Monitor, Network, Result, Settings, Study};

use crate::study::with_options;
use crate::value::Value;

/// An index that is NA or out of range stays out of range.
fn index(number: i32) -> u32 {
    (number as u32).wrapping_sub(1)
}

/// From a list of `from` and `to`.
pub fn dyads(list: &Value) -> Result<impl Iterator<Item = (u32, u32)>> {
    let (from, to) = (list["from"].integers()?, list["to"].integers()?);
    Ok(from.iter().zip(to).map(|(&from, &to)| (index(from), index(to))))
}

pub fn dyads_to_r(dyads: impl Iterator<Item = (u32, u32)>) -> Value {
    let (from, to) = dyads.map(|(from, to)| (from as i32 + 1, to as i32 + 1)).unzip();
    Value::list([("from", Value::Integers(from)), ("to", Value::Integers(to))])
}

pub fn from_r(list: &Value) -> Result<Network> {
    let count = |value: &Value| Ok(u32::try_from(value.count()?).unwrap_or(u32::MAX));
    let one_mode = if list["directed"].is_true() { Kind::Directed } else { Kind::Undirected };
    let kind = list["first_mode"].unless_null(count)?.map_or(one_mode, Kind::TwoMode);
    let network = Network::from_ties(kind, count(&list["size"])?, dyads(&list["ties"])?)?
        .with_loops(list["loops"].is_true())
        .with_unobserved(dyads(&list["unobserved"])?)?;
    let network = match &list["labels"] {
        Value::Texts(names) => {
            network.with_labels(names.iter().map(|name| name.as_deref().unwrap_or("NA")))?
        }
        Value::Integers(numbers) => network.with_labels(numbers)?,
        Value::Numbers(numbers) => network.with_labels(numbers)?,
        _ => network,
    };
    let mut attributes = list["attributes"].items().iter();
    attributes.try_fold(network, |network, (name, values)| network.with_values(name, attribute(values)?))
}

/// A factor comes as a list of its `levels` and its `codes`.
fn attribute(values: &Value) -> Result<Attribute> {
    Ok(match (values, &values["levels"]) {
        (Value::Logical(truths), _) => Attribute::Logical(truths.clone()),
        (Value::Texts(texts), _) => Attribute::Text(texts.clone()),
        (_, Value::Texts(levels)) => Attribute::Factor {
            levels: levels.iter().map(|level| level.as_deref().unwrap_or("NA").into()).collect(),
            codes: values["codes"].integers()?.iter().map(|&code| (code > 0).then(|| index(code))).collect(),
        },
        _ => Attribute::Numbers(values.numbers()?.to_vec()),
    })
}

fn attribute_to_r(attribute: Attribute) -> Result<Value> {
    Ok(match attribute {
        Attribute::Numbers(numbers) => Value::Numbers(numbers),
        Attribute::Logical(truths) => Value::Logical(truths),
        Attribute::Text(texts) => Value::Texts(texts),
        Attribute::Factor { levels, codes } => {
            let codes = codes.iter().map(|code| code.map_or(i32::MIN, |code| code as i32 + 1));
            Value::list([("levels", Value::texts(levels)), ("codes", Value::Integers(codes.collect()))])
        }
        _ => return Err(Error::Failed("an attribute has a type that R cannot hold".into())),
    })
}

pub fn to_r(network: &Network) -> Result<Value> {
    let number = |number: u32| Value::Integers(vec![number as i32]);
    let size = network.node_count() as u32;
    let attributes =
        network.attribute_names().map(|name| Ok((name.into(), attribute_to_r(network.attribute(name)?)?)));
    Ok(Value::list([
        ("size", number(size)),
        ("directed", (network.kind() == Kind::Directed).into()),
        ("first_mode", if let Kind::TwoMode(first) = network.kind() { number(first) } else { Value::Null }),
        ("loops", network.allows_loops().into()),
        ("ties", dyads_to_r(network.ties())),
        ("unobserved", dyads_to_r(network.unobserved())),
        ("labels", Value::texts((0..size).map(|node| network.label(node)))),
        ("attributes", Value::List(attributes.collect::<Result<_>>()?)),
    ]))
}

pub fn read(request: &Value, monitor: &dyn Monitor) -> Result<Value> {
    let study = Study::load(with_options(Settings::default(), &request["options"])?)?;
    study.tell(monitor);
    to_r(study.model().network())
}

pub fn write(request: &Value) -> Result<Value> {
    let format = serde_json::from_value(request["format"].text()?.into());
    let format = format.map_err(|error| Error::Input(error.to_string()))?;
    from_r(&request["network"])?.write(request["path"].text()?, format)?;
    Ok(Value::Null)
}
