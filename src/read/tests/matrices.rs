use super::*;

#[test]
fn matrices_without_labels() {
    assert_all_read(
        "3: 1>2 2>3 3>1",
        &[
            "0 1 0\n0 0 1\n1 0 0\n",
            "0.0,2.5,0.0\n0.0,0.0,4.0\n7.0,0.0,0.0\n",
            "NA;0,5;0\n0;NA;1\n1;0;NA\n",
            ",1,0\n0,,1\n1,0,\n",
            "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",0,1,0\n\"2\",0,0,1\n\"3\",1,0,0\n",
            "id,1,2,3\n1,0,1,0\n2,0,0,1\n3,1,0,0\n",
            "\"\",\"X1\",\"X2\",\"X3\"\n\"1\",FALSE,TRUE,FALSE\n\"2\",FALSE,FALSE,TRUE\n\"3\",TRUE,FALSE,FALSE\n",
        ],
    );
    assert_eq!(read("0,1,2\n0,1,0\n0,0,1\n1,0,0\n", "").shape(), "3: 0>1 1>2 2>0");
    assert_eq!(read("1 2 1\n2 3 1\n3 1 1\n", "").noting("an edge list").shape(), "3: 1>2 2>3 3>1");
    assert_eq!(read("0 2\n0 0\n", "format = 'matrix'").shape(), "2: 1>2");
}

#[test]
fn a_small_matrix_of_values_does_not_pass_for_an_edge_list() {
    for (matrix, settings, expected) in [
        ("5 2 1\n2 4 3\n1 3 6\n", "", "3: 1>2 1>3 2>1 2>3 3>1 3>2"),
        ("1 1 0\n2 3 0\n4 1 2\n", "", "3: 1>2 2>1 3>1 3>2"),
        ("1 0.5 0\n0.2 1 0\n3 2 1\n", "", "3: 1>2 2>1 3>1 3>2"),
        ("a,b,c\n2,2,0\n1,3,0\n4,1,2\n", "", "3: a>b b>a c>a c>b"),
        ("a,2,1,3\nb,1,3,2\nc,4,1,0\n", "", "3: a>b a>c b>a b>c c>a c>b"),
        ("2 0 1\n0 3 0\n1 1 0\n0 3 4\n", "two_mode = true", "4+3: 1-5 1-7 2-6 3-5 3-6 4-6 4-7"),
        ("a,b,c,d\n0,3,2,0\n5,2,0,0\n4,0,0,1\n", "two_mode = true", "3+4: 1-b 1-c 2-a 2-b 3-a 3-d"),
        (
            "bee,ivy,oak,rue\na,3,1,2\nb,1,1,0\nc,2,5,1\nd,0,1,1\n",
            "",
            "4+3: a-ivy a-oak a-rue b-ivy b-oak c-ivy c-oak c-rue d-oak d-rue",
        ),
    ] {
        assert_refused(try_read(matrix, &[], settings), "these rows may be a matrix");
        assert_eq!(read(matrix, &format!("{settings}\nformat = 'matrix'")).shape(), expected);
    }
    read("1 2 4\n2 3 1\n3 1 2\n", "").noting("an edge list");
    assert_all_read(
        "3: 1>2 2>3",
        &[
            "u,v,weight\n1,2,3\n1,2,4\n2,3,1\n",
            "% asym\n1 2 3\n1 2 4\n2 3 1\n",
            "1 2 1 99\n1 2 1 99\n2 3 1 99\n",
        ],
    );
}

#[test]
fn matrices_with_labels() {
    assert_all_read(
        "3: a>b b>c c>a",
        &[
            ",a,b,c\na,0,1,0\nb,0,0,1\nc,1,0,0\n",
            "Advice;;;\n;a;b;c\na;;3;\nb;;;2\nc;1;;\n",
            "sender,receiver of advice,,\n,a,b,c\na,0,1,0\nb,0,0,1\nc,1,0,0\n",
            "a b c\na 0 1 0\nb 0 0 1\nc 1 0 0\n",
            "a,b,c\n0,1,0\n0,0,1\n1,0,0\n",
            "a,0,1,0\nb,0,0,1\nc,1,0,0\n",
            "name\tc\tb\ta\na\t0\t1\t0\nb\t1\t0\t0\nc\t0\t0\t1\n",
        ],
    );
    assert_eq!(read(",a,b\na,0,1\nb,0,0\n", "").shape(), "2: a>b");
    read(",a,b,c\na,0,NA,0\nb,0,0,1\nc,1,0,0\n", "").noting("1 unobserved dyad");
}

#[test]
fn two_mode_matrices() {
    assert_eq!(read(",x,y\na,1,0\nb,1,1\nc,0,0\n", "").shape(), "3+2: a-x b-x b-y");
    assert_eq!(read("1 0 0 1\n0 1 0 0\n", "two_mode = true").shape(), "2+4: 1-3 1-6 2-4");
    assert_eq!(read(",x,y\na,1,0\nb,1,1\n", "two_mode = true").shape(), "2+2: a-x b-x b-y");
    assert_all_refused(&[("1 0 0 1\n0 1 0 0\n", "--two-mode"), (",x,y\na,1,0\nb,1,1\n", "--two-mode")]);
}

#[test]
fn damaged_matrices() {
    assert_all_refused(&[
        ("0 1 0 0\n0 0 1 0\n1 0 0\n0 0 0 0\n", "line 3: expected 4 values"),
        ("0 1 0 0\n0 0 1 0\n1 x 0 0\n0 0 0 0\n", "line 3: expected a number"),
        ("a,b,c,\n0,2,0,a\n0,0,3,b\n1,0,0,c\n", "line 2: expected a number, found `a`"),
        (",a,b,c,d\na,0,1,0,0\nb,0,0,1,0\nc,1,0,0,0\n", "3 rows and 4 columns"),
        ("0 1 2 3\n1 0 1 0\n2 0 0 1\n3 1 0 0\n", "--header if"),
    ]);
    assert_eq!(read("0 1 2 3\n1 0 1 0\n2 0 0 1\n3 1 0 0\n", "header = true").shape(), "3: 1>2 2>3 3>1");
}

#[test]
fn matrix_market() {
    let market = |rest: &str| try_read(format!("%%MatrixMarket matrix {rest}"), &[], "");
    let shape = |rest| market(rest).unwrap().shape();
    assert_eq!(shape("coordinate pattern symmetric\n% note\n4 4 2\n2 1\n3 2\n"), "4: 1-2 2-3");
    assert_eq!(shape("Coordinate Real General\n3 3 2\n2 1 0.5\n3 2 0\n"), "3: 2>1");
    assert_eq!(shape("coordinate integer general\n1 2 1\n1 2 4\n"), "1+2: 1-3");
    let skew = "%%MatrixMarket matrix coordinate real skew-symmetric\n2 2 1\n2 1 4\n";
    assert_eq!(read(skew, "min_weight = 0").shape(), "2: 2>1");
    assert_eq!(shape("array real general\n2 2\n0\n1\n0\n0\n"), "2: 2>1");
    assert_eq!(shape("array real symmetric\n3 3\n0\n0\n1\n0\n1\n0\n"), "3: 1-3 2-3");
    assert_refused(market("coordinate pattern general\n3 3 2\n1 2\n"), "cut short");
    assert_refused(market("coordinate pattern general\n3 3 1\n1 4\n"), "line 3: entry 1 4 is outside");
    assert_refused(market("coordinate complex general\n1 1 0\n"), "line 1: expected");
    assert_refused(market("coordinate pattern general\n99999999999 2 0\n"), "past the limit");
}

#[test]
fn a_header_without_rows_is_refused() {
    assert_refused(try_read("0 1 a 0\n", &[], "format = 'matrix'"), "the matrix has no values");
}
