//! Node-link JSON, as networkx, D3, vis.js, Cytoscape.js, graphology and the JSON Graph Format have it.

use std::borrow::Cow;

use serde_json::{Map, Value};

use super::declared::{Declared, Values, value};
use crate::error::{Error, Result};
use crate::read::doubt::Notes;
use crate::read::draft::Draft;
use crate::read::text::{Text, excerpt};
use crate::read::ties::{Link, Ties};
use crate::read::{Source, cells, limits, sheet};

const END_KEYS: [[&str; 2]; 4] =
    [["source", "target"], ["from", "to"], ["sender", "receiver"], ["ego", "alter"]];
const ID_KEYS: [&str; 4] = ["id", "key", "name", "label"];
/// The objects in which some programs keep a node's or an edge's fields.
const WRAPPERS: [&str; 4] = ["data", "attributes", "metadata", "properties"];

pub fn is_marked(text: &Text) -> bool {
    // JSON has no comments, but a file that has one must be refused as JSON and not read as rows.
    let lines = sheet::first_lines(text).into_iter().filter(|line| !line.starts_with("```"));
    let mut marks = lines.flat_map(str::chars).filter(|letter| !letter.is_whitespace());
    matches!((marks.next(), marks.next()), (Some('{'), Some('"' | '}')) | (Some('['), Some('{' | '[' | ']')))
}

pub fn parse(text: &Text, source: &Source, ties: Ties, notes: &mut Notes) -> Result<Draft> {
    if text.body.len() > limits::JSON_BYTES {
        let what = format!("JSON is past the limit of {} MB: save an edge list", limits::JSON_BYTES >> 20);
        return Err(text.fault(1, what));
    }
    let parsed =
        serde_json::from_str(text.body).or_else(|_| serde_json::from_str(&with_numbers_quoted(text.body)));
    let root: Value = parsed.map_err(|cause| {
        let what = format!("this is not valid JSON, or it is nested past the limit of 128 deep: {cause}");
        text.fault(cause.line().max(1), what)
    })?;
    let in_file = |what: String| Error::Input(what).within(text.name);
    let parts = Parts::find(&root).map_err(in_file)?;
    let mut graph = Declared::new(source, ties)?.with_values_as_weights();
    parts.read(source, &mut graph).map_err(in_file)?;
    let lists_nodes = graph.declared > 0;
    if !lists_nodes {
        graph.declare_the_rest();
    }
    let mut draft = Draft { lists_nodes, ..graph.finish(text, parts.directed, notes)? };
    if !lists_nodes {
        draft.sort_numbered_nodes();
    }
    Ok(draft)
}

/// Python writes `NaN` and `Infinity`, which JSON allows only in quotes.
fn with_numbers_quoted(body: &str) -> String {
    let (mut plain, mut is_quoted, mut is_escaped) = (String::new(), false, false);
    for letter in body.chars() {
        plain.push(letter);
        is_quoted ^= letter == '"' && !is_escaped;
        is_escaped = is_quoted && letter == '\\' && !is_escaped;
        if !is_quoted
            && let Some(word) =
                ["NaN", "-Infinity", "Infinity"].into_iter().find(|word| plain.ends_with(word))
        {
            plain.insert(plain.len() - word.len(), '"');
            plain.push('"');
        }
    }
    plain
}

struct Parts<'a> {
    /// Each with its key, if the nodes are an object.
    nodes: Vec<(Option<&'a str>, &'a Value)>,
    /// Each with the index of its sender, if the edges are listed by node.
    edges: Vec<(Option<usize>, &'a Value)>,
    directed: Option<bool>,
}

impl<'a> Parts<'a> {
    fn find(root: &'a Value) -> Result<Self, String> {
        if root["graphs"].as_array().is_some_and(|graphs| graphs.len() > 1) {
            return Err("the JSON holds several graphs: keep one of them".into());
        }
        let edges_of =
            |graph: &'a Value| ["links", "edges", "adjacency"].iter().find_map(|key| graph[key].as_array());
        let holders =
            [root, &root["graph"], &root["graphs"][0], &root["elements"], &root["data"], &root["network"]];
        let Some(graph) = holders.into_iter().find(|graph| edges_of(graph).is_some()) else {
            // A plain list of edges, or Cytoscape's list of both nodes and edges.
            let list = root.as_array().or(root["elements"].as_array());
            let list =
                list.ok_or("expected node-link JSON, with a list of `nodes` and one of `links` or `edges`")?;
            let (nodes, edges): (Vec<_>, Vec<_>) =
                list.iter().partition(|item| item["data"].is_object() && item["data"]["source"].is_null());
            let (nodes, edges) =
                (nodes.into_iter().map(|node| (None, node)), edges.into_iter().map(|edge| (None, edge)));
            return Ok(Self { nodes: nodes.collect(), edges: edges.collect(), directed: None });
        };
        let nodes = match graph.get("nodes").or(graph.get("vertices")) {
            Some(Value::Array(nodes)) => nodes.iter().map(|node| (None, node)).collect(),
            Some(Value::Object(nodes)) => nodes.iter().map(|(id, node)| (Some(id.as_str()), node)).collect(),
            _ => vec![],
        };
        let listed = edges_of(graph).into_iter().flatten();
        let edges = if graph["adjacency"].is_array() && graph["links"].is_null() && graph["edges"].is_null() {
            listed
                .enumerate()
                .flat_map(|(from, row)| {
                    row.as_array().into_iter().flatten().map(move |edge| (Some(from), edge))
                })
                .collect()
        } else {
            listed.map(|edge| (None, edge)).collect()
        };
        let by_type = graph["options"]["type"].as_str().map(|kind| kind != "undirected");
        let directed = [graph, root].iter().find_map(|holder| cells::truth(&spelled(&holder["directed"])?));
        Ok(Self { nodes, edges, directed: directed.or(by_type) })
    }

    fn read(&self, source: &Source, graph: &mut Declared) -> Result<(), String> {
        let with_id = |&(id, node): &(Option<&str>, &Value)| {
            let own = id.map(Cow::from).or_else(|| spelled(node));
            fields(node).into_iter().chain(own.map(|id| ("id".to_owned(), id.into_owned()))).collect()
        };
        let nodes: Vec<Values> = self.nodes.iter().map(with_id).collect();
        let mut edges = Vec::new();
        for (&(from, edge), number) in self.edges.iter().zip(1..) {
            let values = fields(edge);
            let ends = match from {
                Some(from) => (nodes.get(from).and_then(|node| get(node, "id")).zip(get(&values, "id")))
                    .map(|(from, to)| [from.into(), to.into()]),
                None => ends(edge, &values, source),
            };
            let ends = ends.ok_or_else(|| {
                format!("edge {number} of the JSON has no `source` and `target`; --ends names other keys")
            })?;
            edges.push((ends, values));
        }
        let id_key = id_key(&nodes, edges.iter().flat_map(|(ends, _)| ends))?;
        for (index, values) in nodes.iter().enumerate() {
            let id = id_key.and_then(|key| get(values, key)).map_or_else(|| index.to_string(), String::from);
            let node = graph.declare(&id, 0)?;
            for (name, value) in values.iter().filter(|(name, _)| id_key != Some("id") || name != "id") {
                graph.set(node, name, value.as_str());
            }
            // The ids are the nodes' names although the edges do not use them.
            if let (None, Some(id), None) = (id_key, get(values, "id"), get(values, "name")) {
                graph.set(node, "name", id);
            }
        }
        for (ends, values) in &edges {
            let says = |key, answer| get(values, key).and_then(cells::truth) == Some(answer);
            let is_edge = says("undirected", true)
                || says("directed", false)
                || (self.directed == Some(false) && !says("directed", true));
            if let Some(id) = ends.iter().find(|id| !nodes.is_empty() && !graph.is_declared(id)) {
                return Err(format!("a tie names the undeclared node {}", excerpt(id)));
            }
            let tie = [0, 1].map(|end| graph.mention(&ends[end], 0));
            graph.add_edge(if is_edge { Link::Edge } else { Link::Arc }, tie, values)?;
        }
        Ok(())
    }
}

/// The field by which the edges name the nodes. None if they give places in the list of nodes, as D3 does.
fn id_key<'a>(
    nodes: &[Values],
    ends: impl Iterator<Item = &'a String> + Clone,
) -> Result<Option<&'static str>, String> {
    let ids = |key| nodes.iter().map(|node| get(node, key)).collect::<Option<Vec<_>>>();
    let mut keys = ID_KEYS.into_iter().filter_map(|key| Some((key, ids(key)?))).peekable();
    let first = keys.peek().map(|&(key, _)| key);
    let are_places = ends.clone().all(|end| end.parse::<usize>().is_ok_and(|place| place < nodes.len()));
    let fitting = keys.find(|(_, ids)| {
        let known: hashbrown::HashSet<&str> = ids.iter().map(|id| cells::trim(id)).collect();
        ends.clone().all(|end| known.contains(cells::trim(end)))
    });
    let Some((key, ids)) = fitting else { return Ok(first.filter(|_| !are_places)) };
    // An `id` is there for edges to use; a name that is a number may be anything.
    let is_meant = matches!(key, "id" | "key") && nodes.iter().flatten().any(|(name, _)| name == key);
    let is_place = |end: &String| end.parse().is_ok_and(|place: usize| ids[place] == end);
    if are_places && !is_meant && !ends.into_iter().all(is_place) {
        return Err(format!(
            "the edges' ends may be the nodes' `{key}` or their places in the list: give each node the one that is \
             meant as `id`"
        ));
    }
    Ok(Some(key))
}

/// A field that is not null.
fn get<'a>(values: &'a Values, key: &str) -> Option<&'a str> {
    value(values, key).filter(|value| !value.is_empty())
}

fn ends(edge: &Value, values: &Values, source: &Source) -> Option<[String; 2]> {
    if let Some([from, to] | [from, to, _]) = edge.as_array().map(Vec::as_slice) {
        let end = |end| spelled(end).filter(|end| !end.is_empty()).map(Cow::into_owned);
        return Some([end(from)?, end(to)?]);
    }
    let given =
        source.ends.as_ref().and_then(|ends| ends.split_once(',')).map(|(from, to)| [from.trim(), to.trim()]);
    // D3 replaces an end by its node once it has run.
    let end = |key: &str| {
        get(values, key).map(Cow::from).or_else(|| spelled(edge[key].get("id")?)).map(Cow::into_owned)
    };
    given
        .as_ref()
        .map_or(&END_KEYS[..], std::slice::from_ref)
        .iter()
        .find_map(|[from, to]| Some([end(from)?, end(to)?]))
}

/// The plain fields of a node or an edge. The third item of `[from, to, 2.5]` is a weight.
fn fields(item: &Value) -> Values {
    let plain = |object: &Map<String, Value>| {
        object
            .iter()
            .filter_map(|(name, value)| Some((name.clone(), spelled(value)?.into_owned())))
            .collect::<Values>()
    };
    match item {
        Value::Object(object) => {
            let wrapped = WRAPPERS.iter().filter_map(|key| object.get(*key)?.as_object());
            wrapped.chain([object]).flat_map(plain).collect()
        }
        Value::Array(items) => match items.get(2) {
            Some(Value::Object(object)) => plain(object),
            weight => {
                weight.and_then(spelled).map(|weight| ("weight".into(), weight.into())).into_iter().collect()
            }
        },
        _ => vec![],
    }
}

/// A value as a table would hold it; a list becomes a set, with spaces so that `1, 2` is no number.
fn spelled(value: &Value) -> Option<Cow<'_, str>> {
    match value {
        Value::Null => Some("".into()),
        Value::String(text) => Some(text.into()),
        // pandas writes the id 7 as 7.0 in a column that has missing values.
        Value::Number(_) | Value::Bool(_) => Some(value.to_string().trim_end_matches(".0").to_owned().into()),
        Value::Array(items) if items.is_empty() => Some("none".into()),
        Value::Array(items) => Some(items.iter().map(spelled).collect::<Option<Vec<_>>>()?.join(", ").into()),
        Value::Object(_) => None,
    }
}
