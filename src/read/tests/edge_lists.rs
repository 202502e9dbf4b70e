use super::*;

#[test]
fn numbered_nodes() {
    assert_all_read(
        "3: 1>2 2>70 70>1",
        &[
            "70 1\n1 2\n2 70",
            "# a comment\n% another\n70\t1\n\n 1   2 \n2 70 # why\n",
            "70,1\n1, 2\n,\n2,70,\n",
            "70;1;0,5\n1;2;1\n2;70;2\n2;1;0,0\n",
            "70 1 0,5\n1 2 1,5\n2 70 2,5\n",
            "70|1\n1|2\n2|70\n",
            "sep=;\nwho;whom\n70;1\n1;2\n2;70\n",
            "70 1 {}\n1 2 {'weight': 2.5, 'kind': 'a b'}\n2 70 {'weight': np.float64(1.0)}\n2 1 {'weight': 0}\n",
            "7.000000000000000000e+01 1.0\n1.0 2.0\n2 7e+01\n",
            "My network\nfrom to\n70 1\n1 2\n2 70\n",
            "Friends in the first wave\n70 1\n1 2\n2 70\n",
            "Friends, wave 1\n\nwho,whom,time\n70,1,0\n1,2,0\n2,70,0\n",
            "Friends,,\n,,\n,a,b\n,70,1\n,1,2\n,2,70\n",
            "\"\",\"V1\",\"V2\"\n\"1\",70,1\n\"2\",1,2\n\"3\",2,70\n",
            ",0,1\n0,70,1\n1,1,2\n2,2,70\n",
            "\"from\" \"to\"\n\"1\" 70 1\n\"2\" 1 2\n\"3\" 2 70\n",
            "Id,TARGET,Source\n0,1,70\n1,2,1\n2,70,2\n",
            "# FromNodeId\tToNodeId\tTimestamp\n70\t1\t0\n1\t2\t5\n2\t70\t9\n",
        ],
    );
    assert_eq!(read("18446744073709551615 0\n", "").shape(), "2: 18446744073709551615>0");
    assert_eq!(read("007 010\n010 011\n", "").shape(), "3: 007>010 010>011");
}

#[test]
fn named_nodes() {
    assert_all_read(
        "3: Ann Lee>O'Neil O'Neil>Zoë",
        &[
            "Ann Lee,O'Neil\nO'Neil,Zoë\n",
            "Ann\u{a0}Lee,O'Neil\nO'Neil,Zoe\u{308}\n",
            "Ann Lee\tO'Neil\nO'Neil\tZoë\n",
            "\"Ann Lee\" O'Neil\nO'Neil Zoë\n",
            "'Ann Lee' O'Neil 2\nO'Neil Zoë 1\n",
            "Sender , Receiver\n \"Ann Lee\" , O'Neil\nO'Neil , Zoë\n",
            "node1;node2\nAnn Lee;O'Neil\nO'Neil;Zoë\n",
            "who,whom,count\nAnn Lee,O'Neil,2\nO'Neil,Zoë,1\nZoë,O'Neil,0\n",
            "Our class\nfrom,to,note\nAnn Lee,O'Neil,\"met, then\nleft\"\nO'Neil,Zoë,\n",
        ],
    );
    assert_eq!(read("\"a,\"\"b\"\"\",c\nc,d\n", "").shape(), "3: a,\"b\">c c>d");
    assert_eq!(read("node1 node2\nnode3 node1\n", "").shape(), "3: node1>node2 node3>node1");
    assert_eq!(read("from,to\na,b\nc,\n", "").noting("only one node").shape(), "3: a>b");
    read("ann,bob\nbob,Ann\n", "").noting("`ann` and `Ann` were read as different nodes");
    assert_eq!(read("#my notes\na,b\n# why\nb,NA\n", "").noting("only one node").shape(), "2: a>b");
    assert_eq!(read("a,b\n\"#tag\",b\n#why\n", "").shape(), "3: a>b #tag>b");
    for (file, line) in [("a,b\n#tag,b\nb,a\n", "line 2"), ("from,to\na,b\nNote: made up,\n", "line 3")] {
        assert_refused(try_read(file, &[], ""), line);
        read(file, "format = 'edge-list'");
    }
}

#[test]
fn a_first_line_that_may_be_a_header() {
    let file = "who,whom\na,b\nb,c\n";
    assert_refused(try_read(file, &[], ""), "--no-header if it is a tie; or give --header");
    assert_eq!(read(file, "header = true").shape(), "3: a>b b>c");
    assert_eq!(read(file, "header = false").network.nodes, 5);
}

#[test]
fn a_line_of_counts() {
    assert_all_read("4: 1>2 2>3", &["4 4 2\n1 2\n2 3\n", "4\n1 2\n2 3\n", "4 2\n1 2 1\n2 3 1\n"]);
    assert_eq!(read("3 4\n0 1\n1 0\n1 2\n2 0\n", "").noting("as a header").shape(), "3: 0>1 1>0 1>2 2>0");
    assert_eq!(read("3 2\na b\nb c\n", "").shape(), "3: a>b b>c");
    assert_all_read("4: 1>2 2>3", &["4\n01 02\n02 03\n"]);
    let either = "3 2\n1 2\n1 3\n";
    assert_refused(try_read(either, &[], ""), "--no-header if");
    assert_eq!(read(either, "header = true").shape(), "3: 1>2 1>3");
    assert_eq!(read(either, "header = false").shape(), "3: 1>2 1>3 3>2");
    assert_refused(try_read("2 9\n1 2\n2 1\n1 2\n", &[], ""), "counts the nodes and ties");
}

#[test]
fn files_that_state_their_kind() {
    assert_all_read(
        "3: 1-2 2-3",
        &[
            "% sym unweighted\n% 2 3 3\n2 1\n2 3\n",
            "# Undirected graph: x.txt\n2\t1\n2\t3\n",
            "Source,Target,Type,Id,Label,timeset,Weight\n2,1,Undirected,0,,,1\n2,3,Undirected,1,,,2\n",
        ],
    );
    assert_eq!(read("Source,Target,Type\na,b,Directed\nb,c,Undirected\n", "").shape(), "3: a>b b>c c>b");
    assert_eq!(read("% bip unweighted\n1 1 1 99\n2 1\n", "").shape(), "2+1: 1-1 2-1");
    read("1 2\n", "").noting("give --undirected");
}

#[test]
fn two_modes() {
    assert_eq!(read("a,x\nb,x\nb,y\n", "two_mode = true").shape(), "2+2: a-x b-x b-y");
    assert_eq!(read("1,x\n2,x\n3,x\n", "two_mode = true").shape(), "3+1: 1-x 2-x 3-x");
    assert_eq!(read("1 1\n2 1\n", "two_mode = true").noting("both columns").shape(), "2+1: 1-1 2-1");
    assert_refused(try_read("a,x\nx,y\n", &[], "two_mode = true"), "line 2: `x` stands in both columns");
}

#[test]
fn the_column_of_weights() {
    let file = "from,to,calls,visits\n1,2,0,3\n2,3,2,0\n";
    assert_eq!(read(file, "").noting("ignored `calls` and `visits`").shape(), "3: 1>2 2>3");
    assert_eq!(read(file, "weight_column = 'Calls'").shape(), "3: 2>3");
    assert_eq!(read(file, "weight_column = 4").shape(), "3: 1>2");
    assert_refused(try_read(file, &[], "weight_column = 'mails'"), "no column `mails`");
    assert_eq!(read("1 2 0\n2 3 5\n", "weight_column = 'none'").shape(), "3: 1>2 2>3");
    assert_eq!(read("1 2 1\n2 3 5\n", "min_weight = 2").shape(), "3: 2>3");
    assert_refused(try_read("1,2,\"1,250\"\n", &[], "min_weight = 2"), "decimals or thousands");
    assert_eq!(read("1;2;1,250\n2;3;1.250,5\n", "min_weight = 2").shape(), "3: 2>3");
    assert_eq!(read("1,2,NA\n2,3,5\n", "").shape(), "3: 2>3 1?2");
}

#[test]
fn refusals() {
    assert_all_refused(&[
        ("1 2\n2 3\n3 x\n", "network, line 3: expected a node's number, found `x`"),
        ("1 2\n2 3\n-3 1\n", "line 3: expected a node's number"),
        ("from,to\n1,2\n2,3\nfrom,to\n3,4\n", "line 4: the header comes again"),
        ("1 2\n2 3\n3\n", "line 3: expected two nodes"),
        ("1 2 1\n2 3 1\n3 1 heavy\n", "line 3: expected a weight"),
        ("a b\nb New York\nb c\n", "line 2: the third column"),
        ("1,2\n2,3\n#REF!,3\n", "line 3: #REF! is"),
        ("from,to,weight\na,b,2\nTotal,,2\n", "line 3: this looks like a row of totals"),
        ("from,to\na,\nb,\n", "no row names two nodes"),
        ("1 2 3 4\n2 3\n3 4\n", "line 1: expected 2 columns"),
        ("a,b\nb,\"c\nc,d\n", "line 2: a quote is opened"),
        ("source,target\n", "no ties"),
        ("Ann Lee chess {}\nBob Ray chess {}\n", "line 1: the third column holds words"),
        ("pupil,friend1,friend2\n7,8,9\n8,7,9\n9,7,8\n7,9,8\n", "which two columns"),
        ("id,who,whom\n1,7,8\n2,8,9\n", "which two columns"),
        ("{\"nodes\": [1, 2]}", "JSON"),
    ]);
}

#[test]
fn a_space_that_groups_digits_does_not_split_a_tabbed_row() {
    assert_all_refused(&[(
        "1\t2\n2\t3\n3\t4\n1 005\t4\n",
        "line 4: expected a node's number, found `1 005`",
    )]);
    assert_eq!(read("1 234\t2\n5 678\t3\n", "").shape(), "4: 1>234 5>678");
}
