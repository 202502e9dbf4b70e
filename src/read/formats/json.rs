//! Node-link JSON, as networkx, D3, vis.js, Cytoscape.js, graphology and the JSON Graph Format have it.

use serde_json::{Map, Value};

use super::common::*;
use super::declared::{Declared, Values, value};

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

pub fn parse(text: &Text, source: &Source, ties: Ties, notes: &mut Notes) -> Parsed<Draft> {
    if text.body.len() > limits::JSON_BYTES {
        fail!("JSON is past the limit of {} MB: save an edge list", limits::JSON_BYTES >> 20);
    }
    let parsed =
        serde_json::from_str(text.body).or_else(|_| serde_json::from_str(&with_numbers_quoted(text.body)));
    let root: Value = parsed.or_else(|cause| {
        let what = format!("this is not valid JSON, or it is nested past the limit of 128 deep: {cause}");
        Err(what).at_line(cause.line().max(1))
    })?;
    let parts = Parts::find(&root)?;
    let mut graph = Declared::new(source, ties)?.with_values_as_weights();
    parts.read(source, &mut graph)?;
    let finish = if parts.nodes.is_empty() { Declared::finish_list } else { Declared::finish };
    finish(graph, text, parts.directed, notes)
}

/// Python writes `NaN` and `Infinity`, which JSON allows only in quotes.
fn with_numbers_quoted(body: &str) -> String {
    let (mut plain, mut is_quoted, mut is_escaped) = (String::new(), false, false);
    for letter in body.chars() {
        plain.push(letter);
        is_quoted ^= letter == '"' && !is_escaped;
        is_escaped = is_quoted && letter == '\\' && !is_escaped;
        let word = ["NaN", "-Infinity", "Infinity"].into_iter().find(|word| plain.ends_with(word));
        if let Some(word) = word.filter(|_| !is_quoted) {
            plain.insert(plain.len() - word.len(), '"');
            plain.push('"');
        }
    }
    plain
}

#[derive(Default)]
struct Parts<'a> {
    nodes: Vec<Values>,
    /// Each with the index of its sender, if the edges are listed by node.
    edges: Vec<(Option<usize>, &'a Value)>,
    directed: Option<bool>,
}

impl<'a> Parts<'a> {
    fn find(root: &'a Value) -> Parsed<Self> {
        if root["graphs"].as_array().is_some_and(|graphs| graphs.len() > 1) {
            fail!("the JSON holds several graphs: keep one of them");
        }
        let edges_of = |graph: &'a Value| {
            ["links", "edges", "adjacency"]
                .into_iter()
                .find_map(|key| Some((graph, key, graph[key].as_array()?)))
        };
        let holders =
            [root, &root["graph"], &root["graphs"][0], &root["elements"], &root["data"], &root["network"]];
        let mut parts = Self::default();
        let Some((graph, key, edges)) = holders.into_iter().find_map(edges_of) else {
            // A plain list of edges, or Cytoscape's list of both nodes and edges.
            let lack = "expected node-link JSON, with a list of `nodes` and one of `links` or `edges`";
            for item in root.as_array().or(root["elements"].as_array()).ok_or(lack)? {
                let is_node = item["data"].is_object() && item["data"]["source"].is_null();
                if is_node { parts.add_node(item, None) } else { parts.edges.push((None, item)) }
            }
            return Ok(parts);
        };
        match graph.get("nodes").or(graph.get("vertices")) {
            Some(Value::Array(nodes)) => nodes.iter().for_each(|node| parts.add_node(node, spelled(node))),
            Some(Value::Object(nodes)) => {
                nodes.iter().for_each(|(id, node)| parts.add_node(node, Some(id.clone())))
            }
            _ => {}
        }
        for (from, item) in edges.iter().enumerate() {
            let row = item.as_array().into_iter().flatten().map(|edge| (Some(from), edge));
            if key == "adjacency" { parts.edges.extend(row) } else { parts.edges.push((None, item)) }
        }
        let by_type = graph["options"]["type"].as_str().map(|kind| kind != "undirected");
        let directed = [graph, root].iter().find_map(|holder| cells::truth(&spelled(&holder["directed"])?));
        Ok(Self { directed: directed.or(by_type), ..parts })
    }

    fn add_node(&mut self, node: &Value, id: Option<String>) {
        self.nodes.push(fields(node).into_iter().chain(id.map(|id| ("id".into(), id))).collect());
    }

    fn read(&self, source: &Source, graph: &mut Declared) -> Parsed<()> {
        let mut edges = Vec::new();
        for (&(from, edge), number) in self.edges.iter().zip(1..) {
            let values = fields(edge);
            let by_ids =
                |from| Some([get(self.nodes.get::<usize>(from)?, "id")?.into(), get(&values, "id")?.into()]);
            let Some(ends) = from.map_or_else(|| ends(edge, &values, source), by_ids) else {
                fail!("edge {number} of the JSON has no `source` and `target`; --ends names other keys");
            };
            edges.push((ends, values));
        }
        let id_key = id_key(&self.nodes, &edges.iter().flat_map(|(ends, _)| ends).collect::<Vec<_>>())?;
        for (index, values) in self.nodes.iter().enumerate() {
            let node =
                graph.declare(id_key.and_then(|key| get(values, key)).unwrap_or(&index.to_string()))?;
            for (name, value) in values.iter().filter(|(name, _)| id_key != Some("id") || name != "id") {
                graph.set(node, name, value);
            }
            // The ids are the nodes' names although the edges do not use them.
            if let (None, Some(id), None) = (id_key, get(values, "id"), get(values, "name")) {
                graph.set(node, "name", id);
            }
        }
        for (ends, values) in &edges {
            let says = |key| get(values, key).and_then(cells::truth);
            let is_arc =
                says("undirected") != Some(true) && says("directed").or(self.directed) != Some(false);
            let tie = ends.each_ref().map(|id| graph.mention(id));
            graph.add_edge(Link::new(is_arc), tie, values)?;
        }
        Ok(())
    }
}

/// The field by which the edges name the nodes. None if they give places in the list of nodes, as D3 does.
fn id_key(nodes: &[Values], ends: &[&String]) -> Parsed<Option<&'static str>> {
    let ids = |key| nodes.iter().map(|node| get(node, key)).collect::<Option<Vec<_>>>();
    let mut keys = ID_KEYS.into_iter().filter_map(|key| Some((key, ids(key)?))).peekable();
    let first = keys.peek().map(|&(key, _)| key);
    let are_places = ends.iter().all(|end| end.parse::<usize>().is_ok_and(|place| place < nodes.len()));
    let fitting = keys.find(|(_, ids)| {
        let known: HashSet<&str> = ids.iter().map(|id| trim(id)).collect();
        ends.iter().all(|end| known.contains(trim(end)))
    });
    let Some((key, ids)) = fitting else { return Ok(first.filter(|_| !are_places)) };
    // An `id` is there for edges to use; a name that is a number may be anything.
    let is_meant = matches!(key, "id" | "key") && nodes.iter().flatten().any(|(name, _)| name == key);
    let is_place = |end: &&String| end.parse().is_ok_and(|place: usize| ids[place] == *end);
    if are_places && !is_meant && !ends.iter().all(is_place) {
        let remedy = "give each node the one that is meant as `id`";
        fail!("the edges' ends may be the nodes' `{key}` or their places in the list: {remedy}");
    }
    Ok(Some(key))
}

/// A field that is not null.
fn get<'a>(values: &'a Values, key: &str) -> Option<&'a str> {
    value(values, key).filter(|value| !value.is_empty())
}

fn ends(edge: &Value, values: &Values, source: &Source) -> Option<[String; 2]> {
    if let Some([from, to] | [from, to, _]) = edge.as_array().map(Vec::as_slice) {
        let end = |end| spelled(end).filter(|end| !end.is_empty());
        return Some([end(from)?, end(to)?]);
    }
    // D3 replaces an end by its node once it has run.
    let end = |key: &str| get(values, key).map(String::from).or_else(|| spelled(edge[key].get("id")?));
    match source.ends.as_ref().and_then(|ends| ends.split_once(',')) {
        Some((from, to)) => Some([end(from.trim())?, end(to.trim())?]),
        None => END_KEYS.iter().find_map(|[from, to]| Some([end(from)?, end(to)?])),
    }
}

/// The plain fields of a node or an edge. The third item of `[from, to, 2.5]` is a weight.
fn fields(item: &Value) -> Values {
    let plain = |object: &Map<String, Value>| -> Values {
        object.iter().filter_map(|(name, value)| Some((name.clone(), spelled(value)?))).collect()
    };
    match item.get(2) {
        Some(Value::Object(object)) => plain(object),
        Some(weight) => spelled(weight).map(|weight| ("weight".into(), weight)).into_iter().collect(),
        None => {
            let holders = WRAPPERS.iter().map(|key| &item[key]).chain([item]);
            holders.filter_map(Value::as_object).flat_map(plain).collect()
        }
    }
}

/// A value as a table would hold it; a list becomes a set, with spaces so that `1, 2` is no number.
fn spelled(value: &Value) -> Option<String> {
    match value {
        Value::Null => Some("".into()),
        Value::String(text) => Some(text.into()),
        // pandas writes the id 7 as 7.0 in a column that has missing values.
        Value::Number(_) | Value::Bool(_) => Some(value.to_string().trim_end_matches(".0").into()),
        Value::Array(items) if items.is_empty() => Some("none".into()),
        Value::Array(items) => Some(items.iter().map(spelled).collect::<Option<Vec<_>>>()?.join(", ")),
        Value::Object(_) => None,
    }
}
