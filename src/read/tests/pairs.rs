use serde_json::{Value, json};

use super::*;
use crate::graph::Tie;
use crate::read::load_pair_values;

fn answered(network: &Loaded, content: &str, options: Value) -> Result<Vec<(Tie, f64)>> {
    let folder = TempDir::new().unwrap();
    file(&folder, "pairs", content);
    let found =
        load_pair_values(folder.path(), "pairs", options.as_object().unwrap(), false, &network.network);
    found.map(|found| found.values)
}

fn values(network: &Loaded, content: &str) -> Result<Vec<(Tie, f64)>> {
    answered(network, content, json!({}))
}

#[test]
fn pairs_are_matched_by_label() {
    let directed = read("a b\nb c\n", "");
    assert_eq!(
        values(&directed, "from to km\nc a 2.5\na c 4\na b 0\n").unwrap(),
        [([0, 2], 4.0), ([2, 0], 2.5)]
    );
    assert_eq!(
        values(&directed, ",c,b,a\nc,0,0,2\nb,0,0,0\na,0,3,0\n").unwrap(),
        [([0, 1], 3.0), ([2, 0], 2.0)]
    );
    assert_refused(values(&directed, "x y 1\n"), "none of its nodes");
    let undirected = read("a b\nb c\n", "directed = false");
    assert_eq!(values(&undirected, "from to km\nc a 2\na c 2\na b 0\n").unwrap(), [([0, 2], 2.0)]);
    assert_refused(values(&undirected, "from to km\nc a 2\na c 3\na b 0\n"), "two values");
    // These labels are the file's own, although they count up.
    let shuffled = read("*Vertices 3\n1 3\n2 1\n3 2\n*Edges\n1 2\n", "");
    assert_eq!(values(&shuffled, ",1,2,3\n1,0,7,0\n2,7,0,0\n3,0,0,0\n").unwrap(), [([1, 2], 7.0)]);
    assert_refused(values(&shuffled, "0,7,0\n7,0,0\n0,0,0\n"), "no labels");
}

#[test]
fn a_matrix_without_labels_needs_an_order_that_is_not_in_doubt() {
    let (matrix, wanted) = ("0 0 0\n0 0 -3\n2 0 0\n", [([1, 2], -3.0), ([2, 0], 2.0)]);
    for numbered in ["2 1\n2 3\n", "1 0\n1 2\n"] {
        assert_eq!(values(&read(numbered, ""), matrix).unwrap(), wanted);
    }
    let named = read("b a\nb c\n", "");
    assert_refused(values(&named, matrix), "pairs('pairs', by_order=TRUE) if its rows are `b`, `a`, `c`");
    assert_eq!(answered(&named, matrix, json!({"by_order": true})).unwrap(), wanted);
    assert_refused(values(&read("1 2\n3 4\n", ""), matrix), "it has 3 nodes, and the network 4");
    assert_refused(values(&read("1 2\n2 3\n", ""), ",x,y,z\nx,0,1,2\ny,1,0,3\nz,2,3,0\n"), "by_order=TRUE");
    assert_refused(answered(&named, matrix, json!({"ordered": true})), "no argument `ordered`");
}

#[test]
fn what_a_file_lacks_is_0_only_if_it_is_said_to_be_sparse() {
    let network = read("from to\na b\nc d\n", "directed = false");
    for (content, lack) in [
        (",a,b,c\na,0,5,0\nb,5,0,0\nc,0,0,0\n", "it lacks `d`"),
        ("from,to,km\na,b,5\n", "it lacks `c` and `d`"),
        ("*Vertices 3\n1 a\n2 b\n3 c\n*Edges\n1 2 5\n", "it lacks `d`"),
        ("from,to,km\na,b,5\nc,dd,4\n", "the network lacks its `dd`"),
        ("from,to,km\na,b,5\nc,d,0\nA n,c,4\n", "it names `A n`, which the network lacks"),
        ("from,to,km\na,b,5\nc,d,NA\n", "the pair `c` and `d` is missing"),
    ] {
        assert_refused(values(&network, content), lack);
        assert_eq!(answered(&network, content, json!({"sparse": true})).unwrap(), [([0, 1], 5.0)]);
    }
    assert_eq!(values(&network, "from,to\nb,a\n").unwrap(), [([0, 1], 1.0)]);
    let all: String =
        (1..=6).flat_map(|i| (1..i).map(move |j| format!("{i},{j},{}\n", 10 * i + j))).collect();
    let (five, all) = (read("1 2\n3 4\n4 5\n", "directed = false"), format!("from,to,km\n{all}"));
    assert_eq!(values(&five, &all).unwrap().len(), 10);
    assert_refused(values(&five, &all[..all.find("5,4").unwrap()]), "but not the pair `4` and `5`");
    assert_refused(values(&network, "from,to\nb,a\nb,cc\n"), "`cc`");
}

#[test]
fn a_node_table_is_no_covariate() {
    let network = read("1 2\n3 4\n5 1\n", "directed = false");
    for table in [
        "id,floor\n1,2\n2,1\n3,2\n4,3\n5,1\n",
        "1,2\n2,1\n3,2\n4,3\n5,1\n",
        "1,2,0\n2,1,0\n3,2,1\n4,3,0\n5,1,1\n",
    ] {
        assert_refused(values(&network, table), "node table");
    }
    assert_eq!(values(&network, "from,to\n1,2\n2,1\n3,2\n4,3\n5,1\n").unwrap().len(), 4);
}

#[test]
fn each_pair_once_must_say_which_way_its_value_holds() {
    let (directed, undirected) = (read("a b\nb c\n", ""), read("a b\nb c\n", "directed = false"));
    for content in [
        "from,to,km\nb,a,4\nc,b,6\n",
        ",a,b,c\na,0,0,0\nb,4,0,0\nc,0,6,0\n",
        ",a,b,c\na,0,,\nb,4,0,\nc,0,6,0\n",
    ] {
        assert_refused(values(&directed, content), "one direction only");
        let said = |symmetric| answered(&directed, content, json!({"symmetric": symmetric})).unwrap();
        assert_eq!(said(false), [([1, 0], 4.0), ([2, 1], 6.0)]);
        assert_eq!(said(true), [([0, 1], 4.0), ([1, 0], 4.0), ([1, 2], 6.0), ([2, 1], 6.0)]);
        assert_eq!(values(&undirected, content).unwrap(), [([0, 1], 4.0), ([1, 2], 6.0)]);
    }
    let (four, half) = (read("1 2\n3 4\n", ""), "0,,,\n4,0,,\n5,6,0,\n7,8,9,0\n");
    assert_refused(values(&four, half), "one direction only");
    assert_eq!(answered(&four, half, json!({"symmetric": true})).unwrap().len(), 12);
    assert_eq!(values(&directed, "from,to,km\nb,a,4\na,b,0\nc,b,6\n").unwrap().len(), 2);
    let edges = "*Vertices 3\n1 c\n2 b\n3 a\n*Edges\n1 2\n";
    assert_eq!(values(&directed, edges).unwrap(), [([1, 2], 1.0), ([2, 1], 1.0)]);
    // statnet's upper triangle is the file's only if the file has the network's order.
    assert_eq!(values(&undirected, ",a,b,c\na,0,1,0\nb,4,0,0\nc,0,6,0\n").unwrap(), [([0, 1], 1.0)]);
    assert_refused(values(&undirected, ",b,a,c\nb,0,1,0\na,4,0,0\nc,0,6,0\n"), "not symmetric");
}

#[test]
fn values_under_another_name_or_of_several_relations_are_asked_about() {
    let network = read("1 2\n2 3\n", "directed = false");
    let gml = "graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ] edge [ source 1 target 2 km 4.5 ] ]";
    assert_refused(values(&network, gml), "no weights, but `km`");
    assert_eq!(answered(&network, gml, json!({"weight_column": "km"})).unwrap(), [([0, 1], 4.5)]);
    assert_eq!(values(&network, &gml.replace(" km 4.5", "")).unwrap(), [([0, 1], 1.0)]);
    let pajek = "*Vertices 3\n*Edges :1 \"kin\"\n1 2\n*Edges :2 \"work\"\n2 3\n";
    assert_refused(values(&network, pajek), "relation");
    assert_eq!(answered(&network, pajek, json!({"relation": "work"})).unwrap(), [([1, 2], 1.0)]);
}

#[test]
fn pairs_of_two_modes() {
    let named = read("a x\nb x\nb y\n", "two_mode = true");
    for content in ["b x 4\na y 0\n", "x b 4\ny a 0\n", ",y,x\nb,0,4\na,0,0\n", ",b,a\nx,4,0\ny,0,0\n"] {
        assert_eq!(values(&named, content).unwrap(), [([1, 2], 4.0)], "{content}");
    }
    assert_refused(values(&named, "a b 4\nx y 2\n"), "within one mode");
    let wide = read("*Vertices 6 2\n*Edges\n", "");
    assert_eq!(values(&wide, "1 3 4 5\n2 4 6 9\n").unwrap()[7], ([1, 5], 9.0));
    let numbered_twice = read("1 1\n2 2\n", "two_mode = true");
    assert_eq!(values(&numbered_twice, "2 1 4\n1 2 0\n").unwrap(), [([1, 2], 4.0)]);
}
