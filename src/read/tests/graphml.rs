use super::*;

fn graphml(keys: &str, default: &str, body: &str) -> String {
    format!(
        "<?xml version='1.0'?>\n<graphml>{keys}\n<graph edgedefault='{default}'>\n{body}</graph></graphml>"
    )
}

#[test]
fn attributes_defaults_and_weights() {
    let keys = "<key id='d0' for='node' attr.name='club'><default>none</default></key>\
                <key id='d1' for='node' attr.name='age'/><key id='d2' for='edge' attr.name='Weight'/>";
    let body = "<edge source='c' target='b'/><node id='a'><data key='d0'>R&amp;<![CDATA[D]]></data></node>\
                <node id='b'><data key='d1'> 7 </data></node><node id='c'><data key='d1'>NaN</data></node>\
                <edge source='a' target='b'><data key='d2'>0</data></edge>";
    let found = read(graphml(keys, "undirected", body), "").noting("weight 0");
    assert_eq!(
        [found.shape(), found.cells("club"), found.cells("age")],
        ["3: b-c", "R&D none none", "? 7 ?"]
    );
}

#[test]
fn an_accent_stored_apart_is_the_same_category() {
    let body = "<node id='a'><data key='club'>Cafe\u{301}</data></node><node id='b'><data key='club'>Café</data></node>";
    assert_eq!(read(graphml("", "directed", body), "").cells("club"), "Café Café");
}

#[test]
fn names_replace_made_up_ids() {
    let body = "<node id='n0'><data key='v'>Ann</data></node><node id='n1'><data key='v'>Bob</data></node>\
                <edge source='n1' target='n0' directed='true'/>";
    let file = graphml("<key id='v' for='node' attr.name='name'/>", "undirected", body);
    assert_eq!(read(&file, "").shape(), "2: Bob>Ann");
    for table in ["id,x\nn1,2\nn0,1\n", "id,x\nBob,2\nAnn,1\n"] {
        assert_eq!(try_read(&file, &[table], "").unwrap().cells("x"), "1 2");
    }
}

#[test]
fn two_modes() {
    let node = |id, mode| format!("<node id='{id}'><data key='bipartite'>{mode}</data></node>");
    let body = [node("x", 1), node("a", 0), node("y", 1), "<edge source='y' target='a'/>".into()].concat();
    let file = graphml("", "undirected", &body);
    assert_refused(try_read(&file, &[], ""), "--two-mode");
    assert_eq!(read(&file, "two_mode = false").shape(), "3: a-y");
    assert_eq!(read(&file, "two_mode = true").shape(), "1+2: a-y");
    assert_refused(
        try_read(file.replace("target='a'", "target='x'"), &[], "two_mode = true"),
        "within one mode",
    );
}

#[test]
fn one_of_several_graphs() {
    let file = "<graphml><graph id='a'><node id='1'/></graph><graph id='b'><node id='1'/><node id='2'/></graph></graphml>";
    assert_refused(try_read(file, &[], ""), "--pick 2");
    assert_eq!(read(file, "pick = 'b'").shape(), "2:");
}

#[test]
fn graphs_nested_in_a_node_or_an_edge_are_flattened() {
    let body = "<node id='a'><graph><node id='b'/></graph></node>\
                <edge source='a' target='b'><graph><node id='c'/><edge source='c' target='a'/></graph></edge>";
    assert_eq!(read(graphml("", "directed", body), "").shape(), "3: a>b c>a");
}

#[test]
fn edge_attributes_pick_a_wave_and_mark_missing_ties() {
    let edge = |ends: [char; 2], key, value| {
        format!("<edge source='{}' target='{}'><data key='{key}'>{value}</data></edge>", ends[0], ends[1])
    };
    let file = |edges: &[String]| {
        graphml("", "directed", &format!("<node id='a'/><node id='b'/>{}", edges.concat()))
    };
    let waves = file(&[edge(['a', 'b'], "wave", "1"), edge(['b', 'a'], "wave", "2")]);
    assert_refused(try_read(&waves, &[], ""), "--where wave=1");
    assert_eq!(read(&waves, "where = 'wave=2'").shape(), "2: b>a");
    assert_eq!(
        read(file(&[edge(['a', 'b'], "na", "true"), edge(['b', 'a'], "weight", "NaN")]), "").shape(),
        "2: a?b b?a"
    );
}

#[test]
fn refusals() {
    let with = |body| graphml("", "directed", body);
    assert_all_refused(&[
        (
            &with("<node id='a'/>\n<edge source='a' target='b'/>"),
            "line 5: a tie names the undeclared node `b`",
        ),
        (&with("<node id='a'/><node id='a'/>"), "declared twice"),
        (&with("<hyperedge/>"), "hyperedges"),
        (&with("<node id='a'>"), "not well-formed"),
        (&with("<node id='a'><data key='k'>&bomb;</data></node>"), "entity"),
        ("<graphml><graph><node id='a'/>", "cut short"),
        ("<?xml version='1.0'?><svg/>", "expected GraphML"),
    ]);
}

#[test]
fn direction_is_stated_by_the_graph_or_an_edge_or_not_at_all() {
    let is_in_doubt = |of_graph: &str, of_edge: &str| {
        let edges = format!("<edge source='a' target='b' {of_edge}/><edge source='b' target='a'/>");
        let nodes = "<node id='a'/><node id='b'/><node id='c'/>";
        read(format!("<graphml><graph {of_graph}>{nodes}{edges}</graph></graphml>"), "").may_be_undirected
    };
    assert!(is_in_doubt("", ""));
    assert!(!is_in_doubt("edgedefault='directed'", "") && !is_in_doubt("", "directed='true'"));
}
