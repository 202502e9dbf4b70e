//! Node attributes are read by the same rules in every format.

use super::*;

/// A network of four nodes whose attribute `x` has these cells, in each format that holds attributes.
fn in_every_format(cells: [&str; 4], settings: &str) -> Vec<Loaded> {
    let each = |node: fn(usize, &str) -> String| (0..4).map(|id| node(id, cells[id])).collect::<String>();
    let graphml = each(|id, x| format!("<node id='p{id}'><data key='x'>{x}</data></node>"));
    let gexf = each(|id, x| {
        format!("<node id='p{id}'><attvalues><attvalue for='x' value='{x}'/></attvalues></node>")
    });
    let json = each(|id, x| format!(r#"{{"id": "p{id}", "x": "{x}"}},"#));
    let files = [
        format!("<graphml><graph>{graphml}</graph></graphml>"),
        format!("<gexf><graph><nodes>{gexf}</nodes></graph></gexf>"),
        format!("graph [ {} ]", each(|id, x| format!("node [ id {id} x \"{x}\" ] "))),
        format!("graph {{ {} }}", each(|id, x| format!("p{id} [x=\"{x}\"]; "))),
        format!(r#"{{"nodes": [{}], "links": []}}"#, json.trim_end_matches(',')),
    ];
    let table = format!("id,x\n{}", each(|id, x| format!("p{id},\"{x}\"\n")));
    let joined = try_read("from to\np0 p1\np2 p3\n", &[&table], settings).unwrap();
    files.iter().map(|file| read(file, settings)).chain([joined]).collect()
}

#[track_caller]
fn assert_read_as(cells: [&str; 4], settings: &str, expected: &str) {
    for found in in_every_format(cells, settings) {
        found.network.column("x").unwrap().require_settled().unwrap();
        assert_eq!(found.cells("x"), expected, "{}", found.notices[0]);
    }
}

#[test]
fn stray_spaces_and_accents_stored_apart_make_no_category() {
    assert_read_as(["red ", " red", "red\u{a0}", "NA "], "", "red red red ?");
    assert_read_as(["Vie\u{323}\u{302}t", "Việt", "\u{1112}\u{1161}", "하"], "", "Việt Việt 하 하");
    assert_read_as(["Yes", "yes", "NO", "no"], "", "Yes Yes NO NO");
}

#[test]
fn a_model_cannot_use_categories_that_are_spelt_alike() {
    for other in ["dark Red", "DARK RED", "dark  red", "dark red."] {
        let cells = ["dark red", other, "blue", "blue"];
        for found in in_every_format(cells, "") {
            assert_refused(crate::Model::new(found.network.clone(), "Matching(x)"), "--spelling loose");
            assert!(found.warnings.is_empty());
        }
        assert_read_as(cells, "spelling = 'loose'", "dark red dark red blue blue");
        assert_read_as(cells, "spelling = 'exact'", &cells.join(" "));
    }
}

#[test]
fn nor_a_code_that_may_mean_no_answer() {
    for code in ["999", "-9", "-99", "88"] {
        let cells = ["12", "14", code, "13"];
        for found in in_every_format(cells, "") {
            assert_refused(
                found.network.column("x").unwrap().require_settled(),
                &format!("--missing={code}"),
            );
        }
        assert_read_as(cells, &format!("missing = {code}"), "12 14 ? 13");
        assert_read_as(cells, "missing = 'none'", &cells.join(" "));
    }
    // A code for the ties leaves alone an age.
    assert_read_as(["62", "74", "99", "53"], "missing = 99", "62 74 99 53");
}

#[test]
fn a_spreadsheets_error_is_no_node_tie_or_category() {
    for error in ["#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#BEZUG!"] {
        for file in [
            "from,to\na,b\nb,@\n",
            "from,to\na,b\n@,c\n",
            "a,b,1\nb,c,0\nc,a,@\n",
            "*Vertices 2\n1 a\n2 \"@\"\n*Arcs\n1 2\n",
        ] {
            assert_refused(
                try_read(file.replace('@', error), &[], ""),
                &format!("line 3: {error} is a spreadsheet's"),
            );
        }
        let table = format!("id,x\na,red\nb,{error}\n");
        assert_refused(
            try_read("a b\n", &[&table], "").unwrap().network.column("x").unwrap().require_settled(),
            error,
        );
        assert_eq!(
            try_read("a b\n", &[&table], &format!("missing = '{error}'")).unwrap().cells("x"),
            "red ?"
        );
        assert_refused(
            try_read("a b\n", &[&format!("id,x\na,1\nb,2\n{error},3\n")], ""),
            "line 4: column `id` holds",
        );
    }
    assert_eq!(read("from,to\na,b\nc,#REF!\n", "missing = '#REF!'").shape(), "3: a>b");
}

#[test]
fn named_entities_are_letters() {
    assert_all_read(
        "2: Müll & Co>R&D Åre",
        &[
            "graph [ directed 1 node [ id 0 label \"M&uuml;ll &amp; Co\" ] node [ id 1 label \"R&D &Aring;re\" ] \
             edge [ source 0 target 1 ] ]",
            "*Vertices 2\n1 \"M&uuml;ll &#38; Co\"\n2 \"R&D &#xC5;re\"\n*Arcs\n1 2\n",
            "digraph { \"M&uuml;ll & Co\" -> \"R&amp;D &#197;re\" }",
            "<graphml><graph><node id='0'><data key='name'>M&uuml;ll &amp; Co</data></node>\
             <node id='1' label='x'><data key='name'>R&#38;D &Aring;re</data></node><edge source='0' target='1'/></graph></graphml>",
        ],
    );
}

#[test]
fn a_field_is_not_mistaken_for_one_in_another_letter_case() {
    for file in [
        r#"{"nodes": [{"ID": 1, "id": 0}, {"id": 1, "ID": 0}], "links": [{"Source": 1, "source": 0, "target": 1, "Target": 0, "weight": 1, "Weight": 0}]}"#,
        "graph [ directed 1 node [ ID 1 id 0 ] node [ id 1 ID 0 ] edge [ Source 1 source 0 target 1 Target 0 weight 1 Weight 0 ] ]",
    ] {
        let found = try_read(file, &["ID,x\n0,a\n1,b\n"], "").unwrap();
        assert_eq!([found.shape(), found.cells("ID"), found.cells("x")], ["2: 0>1", "1 0", "b a"]);
        assert_refused(try_read(file, &["id,x\n0,a\n1,b\n"], ""), "--id-column id");
    }
    let by_name = r#"{"nodes": [{"name": "a", "ID": 7}, {"name": "b", "ID": 8}], "links": [{"source": "b", "target": "a"}]}"#;
    assert_eq!(read(by_name, "").shape(), "2: b>a");
    let unsure = r#"{"nodes": [{"ID": 1}, {"ID": 0}], "links": [{"source": 0, "target": 1}]}"#;
    assert_refused(try_read(unsure, &[], ""), "or their places");
}
