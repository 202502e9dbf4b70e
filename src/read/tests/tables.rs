use super::*;
use crate::read::load_nodes;

const NUMBERED: &str = "*Vertices 3\n*Arcs\n1 2\n";
const NAMED: &str = "*Vertices 3\n1 Ann\n2 Bob\n3 NA\n*Arcs\n1 2\n";

#[track_caller]
fn joined(network: &str, table: &str) -> Loaded {
    try_read(network, &[table], "").unwrap()
}

#[track_caller]
fn assert_all_give(network: &str, expected: &str, tables: &[&str]) {
    let cells = |table| {
        try_read(network, &[table], "").map_or_else(|error| error.to_string(), |found| found.cells("x"))
    };
    let wrong: Vec<_> =
        tables.iter().map(|&table| (table, cells(table))).filter(|(_, found)| found != expected).collect();
    assert!(wrong.is_empty(), "expected {expected}: {wrong:#?}");
}

#[test]
fn forms_of_a_table() {
    assert_all_give(
        NUMBERED,
        "5 ? 7",
        &[
            "id,x\n3,7\n1,5\n2,\n",
            "Our class;;\n;;\n ID ; X ;\n3;7;\n1;5;\n2;#N/A;\n;;\n",
            "Pupils\nid,x\n3.0,7\n1.0,5\n2.0,NaN\n",
            "x\tnode\n7\t3\n\t2\n5\t1\n",
            "\"\",\"x\"\n\"1\",5\n\"2\",NA\n\"3\",7\n",
            ",x\n0,5\n1,\n2,7\n",
            ",id,x\n0,3,7\n1,1,5\n2,2,\n",
            "\"x\" \"y\"\n\"1\" 5 1\n\"2\" NA 1\n\"3\" 7 1\n",
            "\"x\"\n\"1\" 5\n\"2\" NA\n\"3\" 7\n",
            "x y\n5 1,2\nna none\n7 3,4,5",
            "x\n5\n\"\"\n7\n",
            "# x y\n5 1\nnan 1\n7 1\n",
            "id,x\n2,7\n0,5\n1,.\n",
            "x,id\n#N/A,2\n5,1\n7,3\n",
            "id,note,x\n1,\"two\nlines\",5\n2,a\n3,b,7\n",
            "name,x\nAnn,5\nBob,NA\nCy,7\n",
        ],
    );
    assert_all_give(
        NUMBERED,
        "1,2 3,4 5,6",
        &["x\n1,2\n3,4\n5,6\n", "x y\n1,2 0\n3,4 0\n5,6 0\n", "x;y\n1,2;0\n3,4;0\n5,6;0\n"],
    );
    assert_eq!(joined(NUMBERED, "x\nNew York\nSan Juan\nRome\n").cells("x"), "New York San Juan Rome");
    assert_eq!(joined(NUMBERED, "x\nski\ngo,ski\nrun,go\n").cells("x"), "ski go,ski run,go");
    assert_eq!(joined(NUMBERED, "*Vertices 3\n4\n5\n6\n").cells("table1"), "4 5 6");
    let commas = joined(NUMBERED, "id;x\n1;1,250\n2;2\n3;3\n");
    assert_eq!(commas.network.column("x").unwrap().numbers().unwrap(), [1.25, 2.0, 3.0]);
    assert_refused(
        joined(NUMBERED, "id,x\n2,old\n1,5\n3,7\n").network.column("x").unwrap().numbers(),
        "table1, line 2",
    );
}

#[test]
fn rows_find_their_nodes() {
    assert_all_give(
        NAMED,
        "1 2 3",
        &[
            "name,x\nNA,3\nann,1\nBob,2\n",
            "x,pupil\n3,NA\n1,Ann\n2,Bob\n",
            "id,x\n3,3\n1,1\n2,2\n",
            ",x\nNA,3\nAnn,1\nBob,2\nDee,4\n",
            "x\n1\n2\n3\n",
        ],
    );
    joined(NAMED, "x\n5\n6\n7\n").noting("by row order");
    let ranked = "rank,x\n2,5\n1,6\n3,7\n";
    assert_refused(try_read(NUMBERED, &[ranked], ""), "--id-column none");
    assert_eq!(try_read(NUMBERED, &[ranked], "id_column = 'Rank'").unwrap().cells("x"), "6 5 7");
    assert_eq!(try_read(NUMBERED, &[ranked], "id_column = 'none'").unwrap().cells("x"), "5 6 7");
}

#[test]
fn rows_without_a_tie_are_isolates() {
    let found = joined("1 4\n4 2\n", "id,x\n5,e\n4,d\n3,c\n2,b\n1,a\n").noting("2 rows without a tie");
    assert_eq!([found.shape(), found.cells("x")], ["5: 1>4 4>2", "a b c d e"]);
    assert_eq!(joined("0 2\n", "x\na\nb\nc\nd\n").noting("first row is node `0`").shape(), "4: 0>2");
    assert_eq!(joined("b a\n", "name,x\na,1\nc,3\nb,2\n").cells("x"), "2 1 3");
}

#[test]
fn tables_of_two_modes() {
    let read = |tables: &[&str]| try_read("a,x\nb,x\n", tables, "two_mode = true");
    let found = read(&["id,age\nb,2\na,1\nc,3\n", "id,size\ny,9\nx,8\n"]).unwrap();
    assert_eq!(
        [found.shape(), found.cells("age"), found.cells("size")],
        ["3+2: a-x b-x", "1 2 3 ? ?", "? ? ? 8 9"]
    );
    assert_eq!(read(&["id,mode\na,1\nb,1\nx,2\ny,2\n"]).unwrap().shape(), "2+2: a-x b-x");
    assert_refused(read(&["id,age\na,1\nb,1\nx,2\ny,2\n"]), "its mode is not known");
    let numbered_twice = try_read(
        "1 1\n2 1\n3 2\n",
        &["id,age\n3,30\n1,10\n2,20\n", "id,size\n2,9\n1,8\n"],
        "two_mode = true",
    )
    .unwrap();
    assert_eq!([numbered_twice.cells("age"), numbered_twice.cells("size")], ["10 20 30 ? ?", "? ? ? 8 9"]);
}

#[test]
fn refusals() {
    for (network, table, expected) in [
        (NUMBERED, "id,x\n1,5\n2,6\n", "node `3` has no row"),
        (NUMBERED, "id,x\n1,5\n2,6\n2,7\n3,8\n", "table1, line 4: the id `2` is repeated from line 3"),
        (NUMBERED, "id,x\n1,5\n2,6\n3,7\n4,8\n", "line 5: `4` is not one of"),
        (NUMBERED, "x\n5\n6\n", "2 rows for 3 nodes"),
        (NUMBERED, "1,5\n2,6\n3,7\n", "line 1: expected a header"),
        (NUMBERED, "id,x,x\n1,5,5\n", "two columns are named `x`"),
        (NUMBERED, "id,x\n1,5\n2,6,5\n3,7\n", "line 3: expected 2 cells"),
        (NUMBERED, "id,x\n1,5,1\n2,6,5\n3,7,2\n", "one name fewer"),
        (NUMBERED, "id,x\n", "no rows"),
        (NAMED, "name,x\nAnn,1\nBobby,2\nNA,3\n", "node `Bob` has no row"),
        ("a b\n", "x\n1\n2\n", "no column holds the nodes' names"),
        ("1 2\n", "id,x\n1,5\n2,6\nTotal,11\n", "line 4: `Total` does not look like a node"),
    ] {
        assert_refused(try_read(network, &[table], ""), expected);
    }
    assert_refused(try_read(NUMBERED, &["id,x\n1,5\n"], "id_column = 'idd'"), "did you mean id?");
    assert_refused(try_read(NUMBERED, &["x\n5\n6\n7\n", "x\n5\n6\n8\n"], ""), "an earlier file has `7`");
}

#[test]
fn tables_in_row_order_may_have_different_columns_of_one_name() {
    let tables = ["x y\n0 1\n1 1\nNA 2\n", "X y\n0 1\n1 1\n2 2\n"];
    let found = try_read(NUMBERED, &tables, "id_column = 'none'").unwrap().noting("this one is `X.2`");
    assert_eq!([found.cells("x.1"), found.cells("x.2"), found.cells("y")], ["0 1 ?", "0 1 2", "1 1 2"]);
    assert!(found.network.column("x").is_err());
}

#[test]
fn nodes_without_a_network() {
    let folder = TempDir::new().unwrap();
    let source = Source { nodes: vec![file(&folder, "table", "id,x\nb,1\na,2\n")], ..Source::default() };
    let found = load_nodes(&source, Kind::Undirected, None).unwrap();
    assert_eq!([found.shape(), found.network.label(0), found.cells("x")], ["2:", "b", "1 2"]);
    assert_refused(load_nodes(&source, Kind::Undirected, Some(3)), "2 rows for 3 nodes");
    assert_eq!(load_nodes(&Source::default(), Kind::TwoMode(2), Some(5)).unwrap().shape(), "2+3:");
    assert_refused(load_nodes(&Source::default(), Kind::Directed, None), "--size");
}

#[test]
fn stray_rows_are_refused() {
    assert_refused(
        try_read("a b\nb c\n", &["name,x\na,1\nb,2\nc,3\n---\n"], ""),
        "line 5: `---` does not look",
    );
    for (table, expected) in [
        ("name,x\na,1\nSee note\nb,2\nc,3\n", "`See note` stands alone"),
        ("name,x\na,1\nb,2\nc,3\n,\nN,3\n", "`N` stands below"),
        ("name,x\na,1\nb,2\nc,3\nSource:,survey\n", "`Source:` does not look"),
        ("name,x\na,1\nname,x\nb,2\nc,3\n", "`name` does not look"),
        ("name,x\nPupil,Age in years\na,1\nb,2\nc,3\n", "`Pupil` does not look"),
    ] {
        assert_refused(try_read("a b\nb c\n", &[table], ""), expected);
    }
    assert_eq!(joined("a b\nb c\n", "name,x\na,1\nb,2\n\nd,4\nc,3\n").cells("x"), "1 2 3 4");
}

#[test]
fn titles_and_notes_stand_above_the_header() {
    for notes in [
        "Our beds\nSource: own survey\nDate:,2021-04-02\n\n",
        "Our beds\nSource: own survey\nDate:,2021-04-02\n",
        "Our beds,\nSource,own survey\nDate,2021-04-02\n,\n",
        "Source:,own survey\n\n",
        "Our beds\nMeasured in May, by the class, with a rod\nSee the map, too\n\n",
    ] {
        for table in ["id,x\n1,5\n2,NA\n3,7\n", "id,x,side\n1,5,north\n2,NA,south\n3,7,north\n"] {
            let saved = [",", ";", "\t"].map(|mark| format!("{notes}{table}").replace(',', mark));
            assert_all_give(NUMBERED, "5 ? 7", &saved.each_ref().map(String::as_str));
        }
        assert_eq!(read(format!("{notes}from,to\na,b\nb,c\nc,d\n"), "").shape(), "4: a>b b>c c>d", "{notes}");
    }
    for notes in ["Class 5b\nTeacher: J. Smith\nWave,2\n\n", "Roster\n2021\n\n"] {
        assert_eq!(
            joined("a b\nb c\n", &format!("{notes}pupil,x\nc,red\nb,blue\na,blue\n")).cells("x"),
            "blue blue red"
        );
    }
    assert_all_give(NAMED, "1 2 3", &["Our class\nDate:,May,\npupil,x,y\nAnn,1,a\nBob,2,b\nNA,3,c\n"]);
}

#[test]
fn rows_without_ids_are_joined_only_if_they_can_have_one_order() {
    let table = "x\na\nb\nc\n";
    let unsorted = "graph [ node [ id 3 ] node [ id 1 ] node [ id 2 ] ]";
    // Gaps; a last or a first isolate; nodes that are not listed in numeric order.
    for network in ["7 2\n2 15\n", "1 2\n", unsorted, "digraph { 2 -> 1 -> 3 }"] {
        assert_refused(try_read(network, &[table], ""), "--id-column none");
        assert_eq!(try_read(network, &[table], "id_column = 'none'").unwrap().cells("x"), "a b c");
    }
    for network in ["3 2\n1 2\n", "0 1\n", "1 3\n", "12 11\n12 13\n"] {
        assert_eq!(joined(network, table).cells("x"), "a b c");
    }
}

#[test]
fn names_outrank_ids_that_only_count() {
    let gml = |names: [&str; 4]| {
        let nodes: String =
            names.iter().zip(0..).map(|(name, id)| format!("node [ id {id} label \"{name}\" ] ")).collect();
        format!("graph [ {nodes}]")
    };
    let birds = gml(["wren", "tern", "crake", "snipe"]);
    let table = "id,species,x\n0,crake,3\n1,snipe,4\n2,tern,2\n3,wren,1\n";
    assert_all_give(
        &birds,
        "1 2 3 4",
        &[table, &table.replace("species", "name"), "id,x\n3,4\n2,3\n1,2\n0,1\n"],
    );
    assert_all_give(
        &gml(["40", "30", "10", "20"]),
        "1 2 3 4",
        &["id,ring,x\n0,10,3\n1,20,4\n2,30,2\n3,40,1\n"],
    );
    assert_refused(try_read(&birds, &[&table.replace("wren", "robin")], ""), "--id-column id");
    // Labels that repeat cannot join the rows, but they can show that the ids do not.
    assert_refused(try_read(gml(["wren", "tern", "crake", "wren"]), &[table], ""), "--id-column id");
    assert_refused(try_read("1-12 3-4\n", &["id,x\n11-2,a\n3-4,b\n"], ""), "`1-12` has no row");
}
