//! Node-link JSON, as networkx, D3, vis.js, Cytoscape.js, graphology and the JSON Graph Format have it.

use std::borrow::Cow;

use serde_json::{Map, Value};

use super::declared::{Declared, Values};
use crate::error::{Error, Result};
use crate::read::doubt::{Notes, Reading, Support, weigh};
use crate::read::draft::Draft;
use crate::read::text::{Text, excerpt};
use crate::read::ties::{Link, Ties};
use crate::read::{Source, limits, tables};

const END_KEYS: [[&str; 2]; 4] =
    [["source", "target"], ["from", "to"], ["sender", "receiver"], ["ego", "alter"]];
const ID_KEYS: [&str; 4] = ["id", "key", "name", "label"];
/// The objects in which some programs keep a node's or an edge's fields.
const WRAPPERS: [&str; 4] = ["data", "attributes", "metadata", "properties"];

pub fn is_marked(text: &Text) -> bool {
    let mut marks = text.body.chars().filter(|letter| !letter.is_whitespace());
    matches!((marks.next(), marks.next()), (Some('{'), Some('"' | '}')) | (Some('['), Some('{' | '[' | ']')))
}

pub fn parse(text: &Text, source: &Source, ties: Ties, notes: &mut Notes) -> Result<Draft> {
    if text.body.len() > limits::JSON_BYTES {
        return Err(text.fault(
            1,
            format!("JSON is past the limit of {} MB: save an edge list", limits::JSON_BYTES >> 20),
        ));
    }
    let root: Value = serde_json::from_str(text.body)
        .or_else(|_| serde_json::from_str(&without_nan(text.body)))
        .map_err(|cause| {
            text.fault(
                cause.line().max(1),
                format!("this is not valid JSON, or it is nested past the limit of 128 deep: {cause}"),
            )
        })?;
    let in_file = |what: String| Error::Input(what).within(text.name);
    let parts = Parts::find(&root).map_err(in_file)?;
    let mut graph = Declared::new(source, ties)?.with_values_as_weights();
    parts.read(source, &mut graph, notes).map_err(in_file)?;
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

/// Python writes a missing number as `NaN`, which JSON does not allow.
fn without_nan(body: &str) -> String {
    let (mut plain, mut is_quoted, mut is_escaped) = (String::new(), false, false);
    for letter in body.chars() {
        plain.push(letter);
        is_quoted ^= letter == '"' && !is_escaped;
        is_escaped = is_quoted && letter == '\\' && !is_escaped;
        if !is_quoted && plain.ends_with("NaN") {
            plain.replace_range(plain.len() - 3.., "\"NaN\"");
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
        Ok(Self {
            nodes,
            edges,
            directed: graph["directed"].as_bool().or(root["directed"].as_bool()).or(by_type),
        })
    }

    fn read(&self, source: &Source, graph: &mut Declared, notes: &mut Notes) -> Result<(), String> {
        let nodes: Vec<Values> = self
            .nodes
            .iter()
            .map(|&(id, node)| {
                let mut values = fields(node);
                let own = id.map(Cow::from).or_else(|| spelled(node).filter(|_| !node.is_object()));
                values.splice(..0, own.map(|id| ("id".to_owned(), id.into_owned())));
                values
            })
            .collect();
        let id_key = ID_KEYS
            .into_iter()
            .find(|key| !nodes.is_empty() && nodes.iter().all(|node| get(node, key).is_some()));
        let ids: Vec<&str> = nodes.iter().filter_map(|node| get(node, id_key?)).collect();
        let mut edges = Vec::new();
        for (&(from, edge), number) in self.edges.iter().zip(1..) {
            let values = fields(edge);
            let ends = match from {
                Some(from) => {
                    ids.get(from).zip(get(&values, "id")).map(|(from, to)| [from.to_string(), to.into()])
                }
                None => ends(edge, &values, source),
            };
            let ends = ends.ok_or_else(|| {
                format!("edge {number} of the JSON has no `source` and `target`; --ends names other keys")
            })?;
            edges.push((ends, values));
        }
        let by_index = self.are_ends_indices(id_key, &ids, &edges, notes)?;
        for (index, values) in nodes.iter().enumerate() {
            let id =
                if by_index || id_key.is_none() { index.to_string().into() } else { Cow::from(ids[index]) };
            let node = graph.declare(&id, 0)?;
            for (name, value) in values.iter().filter(|(name, _)| by_index || name != "id") {
                graph.set(node, name, value.as_str());
            }
            // The ids are the nodes' names although the edges do not use them.
            if by_index && id_key == Some("id") && get(values, "name").is_none() {
                graph.set(node, "name", ids[index]);
            }
        }
        for (ends, values) in &edges {
            let says = |key, answer| get(values, key) == Some(answer);
            let is_edge = says("undirected", "true")
                || says("directed", "false")
                || (self.directed == Some(false) && !says("directed", "true"));
            if let Some(id) = ends.iter().find(|id| !nodes.is_empty() && !graph.is_declared(id)) {
                return Err(format!("a tie names the undeclared node {}", excerpt(id)));
            }
            let tie = [0, 1].map(|end| graph.mention(&ends[end], 0));
            graph.add_edge(if is_edge { Link::Edge } else { Link::Arc }, tie, values)?;
        }
        Ok(())
    }

    /// Whether the edges give their ends as indices in the list of nodes, as D3 and early networkx did.
    fn are_ends_indices(
        &self,
        id_key: Option<&str>,
        ids: &[&str],
        edges: &[([String; 2], Values)],
        notes: &mut Notes,
    ) -> Result<bool, String> {
        let ends = || edges.iter().flat_map(|(ends, _)| ends);
        let known: hashbrown::HashSet<&str> = ids.iter().copied().collect();
        let may_be_indices =
            ends().all(|end| end.parse::<usize>().is_ok_and(|index| index < self.nodes.len()));
        let may_be_ids = id_key.is_some() && ends().all(|end| known.contains(end.as_str()));
        let are_the_same = ids.iter().zip(0..).all(|(id, index): (_, u32)| *id == index.to_string());
        if !may_be_indices || !may_be_ids || are_the_same || edges.is_empty() {
            return Ok(may_be_indices && !may_be_ids);
        }
        // An `id` is there for edges to use; a name that is a number may be anything.
        let has_ids = matches!(id_key, Some("id" | "key"));
        let readings = [
            Reading::by_hand(
                false,
                Support::graded(has_ids, true),
                "they are the nodes' names",
                "call the names `id`",
            ),
            Reading::by_hand(
                true,
                Support::graded(false, !has_ids),
                "they are places in the list of nodes",
                "give each node its place as `id`",
            ),
        ];
        weigh("the edges give their ends as numbers", readings, notes)
    }
}

fn get<'a>(values: &'a Values, key: &str) -> Option<&'a str> {
    values.iter().find(|(name, _)| name.eq_ignore_ascii_case(key)).map(|(_, value)| value.as_str())
}

fn ends(edge: &Value, values: &Values, source: &Source) -> Option<[String; 2]> {
    if let Some([from, to] | [from, to, _]) = edge.as_array().map(Vec::as_slice) {
        return Some([spelled(from)?.into(), spelled(to)?.into()]);
    }
    let given =
        source.ends.as_ref().and_then(|ends| ends.split_once(',')).map(|(from, to)| [from.trim(), to.trim()]);
    // D3 replaces an end by its node once it has run.
    let end = |key: &str| {
        get(values, key).map(Cow::from).or_else(|| spelled(&edge[key]["id"])).map(Cow::into_owned)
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
            std::iter::once(object).chain(wrapped).flat_map(plain).collect()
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

/// A value as a table would hold it; a list becomes a set.
fn spelled(value: &Value) -> Option<Cow<'_, str>> {
    match value {
        Value::String(text) => Some(tables::tidy(text.into())),
        Value::Number(_) | Value::Bool(_) => Some(value.to_string().into()),
        Value::Array(items) if items.is_empty() => Some("none".into()),
        Value::Array(items) => Some(items.iter().map(spelled).collect::<Option<Vec<_>>>()?.join(",").into()),
        Value::Null | Value::Object(_) => None,
    }
}
