//! GML, GEXF, Graphviz, JSON, DL and SIF.

use super::*;

#[test]
fn one_network_with_attributes_in_every_format() {
    for file in [
        "Creator \"x\"\n# note\ngraph [ node [ id 7 label \"a\" club \"R&amp;D\" graphics [ x 1 ] ] node [ id 8 label \"b\" ]\n\
         node [ id 9 label \"c\" club \"[x]\" ] edge [ source 7 target 8 ] edge [ source 8 target 9 value 2 ]\n\
         edge [ source 9 target 7 value 0 ] directed 1 ]",
        "<gexf><graph defaultedgetype='directed'><attributes class='node'><attribute id='0' title='club'/></attributes>\
         <nodes><node id='a'><attvalues><attvalue for='0' value='R&amp;D'/></attvalues></node><node id='b'/>\
         <node id='c'><attvalues><attvalue for='0' value='[x]'/></attvalues></node></nodes><edges>\
         <edge source='a' target='b'/><edge source='b' target='c'/><edge source='c' target='a' weight='0'/></edges></graph></gexf>",
        "/* c -> a */ strict DiGraph \"g\" { rankdir=LR; a [club=\"R&\" + \"D\"]; a:p -> b\n\
         subgraph s { node [club=\"[x]\"]; b -> {c} } c -> a [weight=0] }",
        r#"{"directed": true, "nodes": [{"id": "a", "club": "R&D"}, {"id": "b", "club": NaN}, {"id": "c", "club": "[x]"}],
            "links": [{"source": "a", "target": "b"}, {"source": "b", "target": "c"}]}"#,
        r#"{"nodes": [{"name": "a", "club": "R&D"}, {"name": "b"}, {"name": "c", "club": "[x]"}],
            "links": [{"source": 0, "target": 1}, {"source": 1, "target": 2}]}"#,
        r#"{"graph": {"nodes": {"a": {"metadata": {"club": "R&D"}}, "b": {}, "c": {"metadata": {"club": "[x]"}}},
            "edges": [{"from": "a", "to": "b"}, ["b", "c"]]}}"#,
    ] {
        let found = read(file, "");
        assert_eq!([found.shape(), found.cells("club")], ["3: a>b b>c", "R&D ? [x]"], "{file}");
    }
}

#[test]
fn direction_is_each_formats_own_default() {
    assert_all_read(
        "2: 1-2",
        &[
            "graph [ node [ id 1 ] node [ id 2 ] edge [ source 2 target 1 ] ]",
            "<gexf><graph><node id='1'/><node id='2'/><edge source='2' target='1'/></graph></gexf>",
            "graph { 1; 2 -- 1 }",
        ],
    );
}

#[test]
fn every_layout_of_dl() {
    assert_all_read(
        "3: a>b b>c",
        &[
            "dl n=3\nlabels:\na,b,c\ndata:\n0 1 0 0\n0 1\n0 0 0\n",
            "DL N = 3, DIAGONAL = ABSENT\nLABELS:\n\"a\"\nb\nc\nDATA:\n1 0\n0 1\n0 0\n",
            "dl n 3 format fullmatrix labels embedded data:\na b c\nb 0 0 1\na 0 1 0\nc 0 0 0\n",
            "dl n=3 format=edgelist1\nlabels: a b c\ndata:\n1 2\n2 3 4.5\n3 1 0\n",
            "dl n=3 format=nodelist1\nlabels embedded:\ndata:\na b\nB c\n",
            "dl n=3 format=nodelist1b\nlabels: a b c\ndata:\n1 2\n1 3\n0\n",
        ],
    );
    assert_eq!(read("dl n=3 format=lowerhalf\ndata:\n0\n1 0\n1E38 0 0\n", "").shape(), "3: 1-2 1?3");
    assert_eq!(
        read("dl nr=2 nc=2 format=edgelist2\nlabels embedded\ndata:\na x\nb x\n", "").shape(),
        "2+2: a-x b-x"
    );
    let two = "dl n=2 nm=2 format=edgelist1\nmatrix labels:\nlikes,helps\ndata:\n1 2\n!\n2 1\n";
    assert_refused(try_read(two, &[], ""), "--relation likes");
    assert_eq!(read(two, "relation = 'HELPS'").shape(), "2: 2>1");
    assert_eq!(read(two, "where = 'any'").shape(), "2: 1>2 2>1");
}

#[test]
fn sif() {
    assert_all_read(
        "4: a>b a>c b>c",
        &["a pp b\na pp c\nb pp c\nd\n", "a binds b c\nb binds c\nc binds c\nd\n"],
    );
    let file = "Ann Lee\tlikes\tb\nb\thelps\tc\n";
    assert_refused(try_read(file, &[], "format = 'sif'"), "--relation likes");
    assert_eq!(
        read(file, "format = 'sif'\nwhere = 'any'").noting("merged 2 relations").shape(),
        "3: Ann Lee>b b>c"
    );
    assert_eq!(read(file, "format = 'sif'\nrelation = 'helps'").shape(), "3: b>c");
}

#[test]
fn names_in_sif_may_hold_marks() {
    for mark in ['|', ',', ';'] {
        let file = "a@x pp b@y\nb@y pp c@z\na@x pp c@z\n".replace('@', &mark.to_string());
        let expected = "3: a@x>b@y a@x>c@z b@y>c@z".replace('@', &mark.to_string());
        assert_eq!(read(&file, "format = 'sif'").shape(), expected);
        assert_eq!(read(&file, "").shape(), expected);
        let saved = "A x,pp,B y\nB y,pp,C z\n".replace(',', &mark.to_string());
        assert_eq!(read(saved, "format = 'sif'").shape(), "3: A x>B y B y>C z");
    }
    assert_eq!(read("a|x b\na|x c\nb c\na|x d\nd b\n", "").shape(), "4: a|x>b a|x>c a|x>d b>c d>b");
}

#[test]
fn a_weight_without_a_value_leaves_its_dyad_unobserved() {
    assert_all_read(
        "3: 1>2 2?3",
        &[
            r#"{"links": [{"source": 1, "target": 2, "weight": 2}, {"source": 2, "target": 3, "weight": null}]}"#,
            r#"{"links": [{"source": 1, "target": 2, "value": 2}, {"source": 2, "target": 3, "value": ""}]}"#,
            "[[1, 2.0, 2], [2, 3, null]]",
            "[[1, 2, {}], [2, 3, {\"weight\": NaN}]]",
            "digraph { 1 -> 2; 2 -> 3 [weight=\"\"] }",
            "graph [ directed 1 node [ id 1 ] node [ id 2 ] node [ id 3 ] edge [ source 1 target 2 ] edge [ source 2 target 3 weight NAN ] ]",
            "<graphml><graph><node id='1'/><node id='2'/><node id='3'/><edge source='1' target='2'/>\
             <edge source='2' target='3'><data key='weight'/></edge></graph></graphml>",
            "*Vertices 3\n*Arcs\n1 2 2 c Red\n2 3 NA c Red\n",
        ],
    );
}

#[test]
fn graphviz_ties_run_as_they_are_drawn() {
    assert_eq!(read("digraph { a -> b [dir=back]; b -> c [dir=both] }", "").shape(), "3: b>a b>c c>b");
    assert_eq!(read("digraph { edge [dir=none]; b -> a }", "").shape(), "2: b-a");
}

#[test]
fn times_are_merged_only_on_request() {
    for file in [
        "<gexf><graph defaultedgetype='directed'><nodes><node id='1'/><node id='2'/></nodes><edges>\
         <edge source='1' target='2' start='1' end='2'/></edges></graph></gexf>",
        "*Vertices 2\n*Arcs\n1 2 1 [1-2]\n",
    ] {
        assert_refused(try_read(file, &[], ""), "--where any");
        assert_eq!(read(file, "where = 'any'").shape(), "2: 1>2");
    }
}

#[test]
fn damage_and_limits() {
    let nodes = |letter: char| (0..2000).map(|number| format!("{letter}{number} ")).collect::<String>();
    assert_all_refused(&[
        (
            "graph [\n node [ id 1 ]\n edge [ source 1 target 2 ]\n]",
            "line 3: a tie names the undeclared node `2`",
        ),
        ("graph [ node [ id 1 ]", "cut short"),
        ("// by hand\n[[1, 2],\n[2, 3]]", "line 1: this is not valid JSON"),
        (r#"[{"source": 1, "target": 2, "weight": -Infinity}]"#, "expected a weight, found `-Infinity`"),
        (&format!("graph [ {}", "a [ ".repeat(2000)), "nested past the limit"),
        (&format!("<gexf>{}", "<a>".repeat(2000)), "nested past the limit"),
        (&format!("graph {}", "{".repeat(2000)), "nested past the limit"),
        (&"[".repeat(2000), "nested past the limit"),
        (&format!("digraph {{ {{{}}} -> {{{}}} }}", nodes('a'), nodes('b')), "than the limit"),
        ("digraph {\n a -- b }", "line 2: expected `->`"),
        ("digraph { a -> b", "cut short"),
        (r#"{"nodes": [{"id": "a"}], "links": [{"source": "a", "target": "b"}]}"#, "undeclared node `b`"),
        ("dl n=2\ndata:\n0 1\n1\n", "too few values"),
        ("dl n=2\ndata:\n0 1\n1 0 1\n", "more values"),
        ("dl n=2 format=edgelist1\ndata:\n1 3\n", "line 3: `3` is not one of"),
        ("dl n=999999999 format=edgelist1\ndata:\n", "past the limit"),
    ]);
}
