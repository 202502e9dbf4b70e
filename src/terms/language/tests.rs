use super::*;

fn shown(text: &str) -> String {
    match parse(text).and_then(|expression| evaluate(&expression, &no_variables)) {
        Ok(value) => value.strings().join(" "),
        Err(error) => error.to_string(),
    }
}

/// The right-hand sides are what R 4.5 prints.
#[test]
fn expressions_have_the_values_that_r_gives() {
    for (text, wanted) in [
        ("-2^2", "-4"),
        ("2^-1", "0.5"),
        ("2^3^2", "512"),
        ("-1:2", "-1 0 1 2"),
        ("1:3*2 - 1", "1 3 5"),
        ("3:1", "3 2 1"),
        ("-7 %% 3", "2"),
        ("!1:3 %in% c(2, 5) & TRUE", "TRUE FALSE TRUE"),
        ("c(NA, NA, NA) & c(TRUE, FALSE, NA)", "NA FALSE NA"),
        ("c(1, 'a', TRUE)", "1 a TRUE"),
        ("c(10, 20, 30)[-2]", "10 30"),
        ("c(10, 20, 30)[c(TRUE, FALSE)]", "10 30"),
        ("log(2)", "0.693147180559945"),
        ("1e-5", "1e-05"),
        ("round(c(0.5, 1.5, 2.5, -0.4))", "0 2 2 0"),
        ("round(c(0.15, 0.25, 0.35), 1)", "0.1 0.2 0.3"),
        ("seq(0, 1, by = .25)", "0 0.25 0.5 0.75 1"),
        ("rep(1:2, times = c(2, 1))", "1 1 2"),
        ("quantile(c(1, 2, 4, 8), .4)", "2.4"),
        ("t(matrix(1:6, 2))", "1 3 5 2 4 6"),
        ("c('art', 'Band', 'band', 'Émile', '_x', '9') < 'Band'", "TRUE FALSE TRUE FALSE TRUE TRUE"),
        ("ifelse(c(1, 0, NA), 'y', 'n') # why\n", "y n NA"),
        ("c(1, 0.3, 0.7, -0.3, 5) %/% 0.1", "9 2 6 -3 49"),
        ("c(1, 0.3, 0.6, -0.3) %% 0.1 > 0.05", "TRUE TRUE TRUE FALSE"),
        ("c(-5, 5) %% c(Inf, -3)", "Inf -1"),
        ("mean(c(1, 2, 4, 8, 100), 0.2)", "4.66666666666667"),
        ("mean(c(1, 2, NA), na.rm = TRUE)", "1.5"),
        ("mean(c(0.1, 0.2, 0.3)) == 0.2", "TRUE"),
        ("sum(NA, na.rm = TRUE)", "0"),
        ("pmin(c(1, NA, 5), 3, na.rm = TRUE)", "1 3 3"),
        ("scale(c(1, NA, 3, 5))", "-1 NA 0 1"),
        ("scale(c(1, 3), 1, 4)", "0 0.5"),
        ("rank(c(5, NA, 1, 5, NA))", "2.5 4 1 2.5 5"),
        ("cut(c(0, 5, NA, 9), 3)", "(-0.009,3] (3,6] NA (6,9.01]"),
        ("paste0('a', 1:2, NULL, sep = '_')", "a1_ a2_"),
        ("ifelse(c(1, 1), 10, 'none') < 9", "FALSE FALSE"),
        ("seq(2, 2, length.out = 2)", "2 2"),
        ("round(1e300, 20) == 1e300", "TRUE"),
        ("cut(c(0, 1, 2, 3), 0:2, include.lowest = TRUE, labels = FALSE)", "1 1 2 NA"),
    ] {
        assert_eq!(shown(text), wanted, "{text}");
        let tree = parse(text).unwrap();
        assert_eq!(parse(&tree.to_string()).unwrap(), tree);
    }
}

#[test]
fn what_cannot_be_evaluated_is_named() {
    let (nested, long) = ("(".repeat(9999), "1+".repeat(9999) + "1");
    for (text, wanted) in [
        ("system('ls')", "`system` is not available"),
        ("x + 1", "`x` has no value"),
        ("x<-1", "found `<-1`"),
        ("1:1e12", "the limit"),
        ("c(1, 2", "ends where"),
        ("'a' * 2", "not text such as `a`"),
        ("(1:3)[c(-1, 2)]", "cannot be mixed"),
        ("1 %o% 2", "`%o%` is not available"),
        ("var(1:3, 3:1)", "`y` is not available"),
        ("rank(1:3, ties = 'min')", "`ties.method` is not available"),
        ("c(1, use.names = FALSE)", "`use.names` is not available"),
        ("mean(1:3, TRUE)", "na.rm=TRUE"),
        ("seq(1, 5, 2, 2)", "not both"),
        ("1 < 7 < 5", "between two comparisons"),
        ("'T' == TRUE", "cannot compare text"),
        (&nested, "nested"),
        (&long, "in a row"),
    ] {
        assert!(shown(text).contains(wanted), "{text}: {}", shown(text));
    }
    assert_eq!(shown(&("1+".repeat(399) + "1")), "400");
}
