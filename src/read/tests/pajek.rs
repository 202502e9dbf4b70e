use super::*;

#[test]
fn every_way_to_list_arcs() {
    assert_all_read(
        "4: 1>2 1>3 3>1",
        &[
            "*Vertices 4\n*Arcs\n1 2\n1 3\n3 1",
            "A title\n% a comment\n*network x\n  *VERTICES  4 \n\n*arcs\n 1\t2 1 \n\n1 3 0,5 c Red\n3 1 c Blue\n2 4 0\n*Edges\n",
            "*Vertices 4\n*Arcslist\n1 2 3\n2\n3 1\n",
            "*Vertices 4\n*Arcs\n1 2\n*Edges\n1 3\n",
            "*Vertices 4\n*Arcs\n1 2\n*Edgeslist\n3 1\n",
            "*Vertices 4\n*Matrix\n0 1 2.5 0\n0 0\n0 0\n1 0 0 0\n0 0 0 0\n",
            "*vertices 4\n1\n2\n3\n4\n*arcs\n1 2\n1 3\n3 1\n\n***This graph contains:****\nvertices\t4\n",
        ],
    );
}

#[test]
fn the_sections_decide_the_kind_unless_a_flag_does() {
    assert_all_read(
        "3: 1-2",
        &["*Vertices 3\n*Arcs\n*Edges\n2 1\n", "*Vertices 3\n*Edges\n2 1\n1 2\n*Arcs\n"],
    );
    assert_eq!(read("*Vertices 2\n*Edges\n", "").network.kind, Kind::Undirected);
    assert_eq!(
        read("*Vertices 2\n*Edges\n1 2\n", "directed = true").noting("two arcs").shape(),
        "2: 1>2 2>1"
    );
    let mutual = "*Vertices 2\n*Arcs\n1 2\n2 1\n";
    read(mutual, "").noting("every arc is returned");
    assert_eq!(read(mutual, "directed = false").noting("merged 1").shape(), "2: 1-2");
}

#[test]
fn labels() {
    let file = "*Vertices 5\n1 \"Ann Lee\" 0.1 0.2\n4 \"Ann Lee\"\n2 bob 0.0 0.0 ellipse\n5 \"&#34;Z&#34; 5\"\"\n*Arcs\n1 2\n3 4\n5 1\n";
    assert_eq!(read(file, "").shape(), "5: Ann Lee>bob 3>Ann Lee \"Z\" 5\">Ann Lee");
}

#[test]
fn loops_repeats_and_weights() {
    let file = "*Vertices 3\n*Arcs\n1 1\n1 2 3\n1 2 3\n2 3 2\n3 1 0\n";
    let all = read(file, "").noting("1 loop").noting("1 repeated").noting("weight 0");
    assert!(all.notices[0].ends_with("as Pajek: 3 nodes, 2 ties, directed"));
    assert_eq!(read(file, "loops = true").shape(), "3: 1>1 1>2 2>3");
    assert_eq!(read(file, "min_weight = 3").shape(), "3: 1>2");
    assert_eq!(read(file, "weight_column = 'none'").shape(), "3: 1>2 2>3 3>1");
    assert_refused(try_read(file, &[], "min_weight = nan"), "--min-weight");
}

#[test]
fn two_modes() {
    let files =
        ["*Vertices 3 1\n*Edges\n3 1\n", "*Vertices 3 1\n*Arcs\n1 3\n", "*vertices 3 1\n*matrix\n0 1\n"];
    assert_all_read("1+2: 1-3", &files);
    assert_eq!(read(files[2], "two_mode = false").shape(), "3: 1-3");
    assert_refused(try_read(files[0], &[], "directed = true"), "--one-mode");
    assert_refused(try_read("*Vertices 3\n*Edges\n1 3\n", &[], "two_mode = true"), "first mode");
}

#[test]
fn relations() {
    let file = "*Vertices 3\n*Arcs :1 \"advice\"\n1 2\n*Edges :2 \"Friend\"\n2 3\n*Arcs\n1: 3 1\n";
    assert_refused(try_read(file, &[], ""), "--relation advice");
    assert_eq!(read(file, "where = 'any'").noting("merged 2 relations").shape(), "3: 1>2 2>3 3>1 3>2");
    assert_eq!(read(file, "relation = 'friend'").shape(), "3: 2-3");
    assert_eq!(read(file, "relation = 1").shape(), "3: 1>2 3>1");
    assert_refused(try_read(file, &[], "relation = 'foe'"), "1 `advice` and 2 `Friend`");
    let unnamed = "*Vertices 3\n*Arcs\n1 2\n*Arcs :2 \"foe\"\n2 3\n";
    assert_refused(try_read(unnamed, &[], ""), "--relation foe");
    assert_eq!(read(unnamed, "relation = 0").shape(), "3: 1>2");
    assert_refused(try_read("1 2\n", &[], "relation = 1"), "does not apply");
}

#[test]
fn projects() {
    let file = "*Partition C:\\data\\club.clu (2)\n*Vertices 2\n1\n9999998\n\
                *Network one\n*Vertices 2\n*Arcs\n1 2\n*Network two\n*Vertices 3\n*Edges\n2 3\n\
                *Vector Age\n*Vertices 3\n1.5\n2\n3\n*Cluster c\n1\n2\n";
    assert_refused(try_read(file, &[], ""), "--pick 2");
    let first = read(file, "pick = 1");
    assert_eq!((first.shape(), first.cells("club")), ("2: 1>2".into(), "1 ?".into()));
    assert_eq!(read(file, "pick = 'Two'").cells("age"), "1.5 2 3");
    assert_eq!(read(file, "pick = 2").shape(), "3: 2-3");
    assert_refused(try_read(file, &[], "pick = 3"), "no network `3`");
}

#[test]
fn refusals() {
    assert_all_refused(&[
        ("*Vertices 2\n*Arcs\n1 3\n", "network, line 3: there is no node 3"),
        ("*Vertices 2\n*Arcs\n0 1\n", "line 3: there is no node 0"),
        ("*Vertices 3 1\n*Edges\n1 2\n2 3\n", "line 4: the tie 2 3 lies within one mode"),
        ("*Vertices 2\n*Arcs\n1\n", "line 3: expected two node numbers"),
        ("*Vertices 2\n*Arcs\n1 2 heavy\n", "line 3: expected a weight"),
        ("*Vertices 900000000\n1 a\n*Arcs\n", "line 1: 900,000,000 nodes are past the limit"),
        ("*Vertices many\n*Arcs\n", "line 1: expected the number of nodes"),
        ("*Vertices 2 2\n*Edges\n", "no second mode"),
        ("*Vertices 2\n1 a\n2 b\n", "cut short"),
        ("*Vertices 2\n1 a\n1 2\n*Arcs\n", "line 3: node 1 is listed twice"),
        ("*Vertices 2\n1 \"a\n*Arcs\n", "line 2: the label's quote"),
        ("*Vertices 2\n*Matrix\n0 1\n0\n", "has 3 values"),
        ("*Vertices 2\n*Matrix\n0 1 1\n0\n", "line 3: this does not fit"),
        ("*Arcs\n1 2\n", "line 1: expected *Vertices"),
        ("*Vertices 2\n*Acrs\n1 2\n", "line 2: expected *Vertices, *Arcs"),
    ]);
}
