# A formula as text that the library reads with no R at hand.
#
# The library knows the terms, and R knows the user's variables and functions. So R evaluates each argument,
# and writes out its value. A computed node attribute becomes a column, and a matrix or a network a covariate,
# under the name that statnet would give its statistic. Both are collected in a scope: see `new_scope`.

# These join terms, where they stand outside any term's brackets.
CONNECTIVES <- c("+", "-", "(", ":", "*", "!")
COMPARISONS <- c("==", "!=", "<", "<=", ">", ">=")
# Each of these takes a formula of terms, and then these arguments.
OPERATORS <- list(
  F = function(formula, filter) NULL,
  S = function(formula, attrs) NULL,
  I = function(formula) NULL,
  Label = function(formula, label, pos) NULL,
  NodematchFilter = function(formula, attrname) NULL,
  PNet = function(formula) NULL,
  Symmetrize = function(formula, rule) NULL
)
DYADIC_TERMS <- c("edgecov", "dyadcov", "hamming")
# A formula or a function in one of these arguments is of an attribute's levels, which the library has.
LEVEL_KEYS <- c("levels", "levels2", "b1levels", "b2levels", "nodes")
LEVEL_NAMES <- c("LARGEST", "SMALLEST")

formula_text <- function(formula, scope) {
  terms <- translated_terms(formula[[length(formula)]], environment(formula) %||% globalenv(), scope)
  paste(trimws(deparse(terms, width.cutoff = 500, backtick = TRUE, control = "digits17")), collapse = " ")
}

is_formula <- function(value) inherits(value, "formula")

function_name <- function(expr) if (is.call(expr)) sub("^ergm::", "", deparse1(expr[[1]])) else ""

with_arguments <- function(expr, arguments) as.call(c(expr[[1]], arguments))

translated_terms <- function(expr, env, scope) {
  name <- function_name(expr)
  if (!is.call(expr)) {
    expr
  } else if (name %in% CONNECTIVES) {
    with_arguments(expr, lapply(as.list(expr)[-1], translated_terms, env, scope))
  } else if (name %in% c(COMPARISONS, "offset") && length(expr) > 1) {
    values <- lapply(as.list(expr)[-(1:2)], function(argument) literal(evaluated(argument, env, name), name))
    with_arguments(expr, c(translated_terms(expr[[2]], env, scope), values))
  } else if (name %in% DYADIC_TERMS) {
    dyadic_term(matched(expr, function(x, attrname) NULL), env, scope)
  } else {
    translated_call(expr, env, scope)
  }
}

translated_call <- function(expr, env, scope) {
  term <- function_name(expr)
  if (term %in% names(OPERATORS)) expr <- matched(expr, OPERATORS[[term]])
  arguments <- as.list(expr)[-1]
  keys <- names(arguments) %||% character(length(arguments))
  translate <- function(argument, key) translated_argument(argument, key, term, env, scope)
  is_blank <- vapply(arguments, deparse1, "") == ""
  if (any(is_blank)) refuse("term ", term, ": an argument is empty")
  as.call(c(as.name(term), Map(translate, arguments, keys)))
}

matched <- function(expr, signature) {
  in_term(function_name(expr), match.call(signature, expr))
}

evaluated <- function(expr, env, term) in_term(term, eval(expr, env))

in_term <- function(term, work) {
  tryCatch(work, simpleError = function(error) refuse("term ", term, ": ", conditionMessage(error)))
}

translated_argument <- function(expr, key, term, env, scope) {
  if (function_name(expr) == "%>%" && is.call(expr[[3]])) {
    expr <- with_arguments(expr[[3]], c(expr[[2]], as.list(expr[[3]])[-1]))
  }
  if (function_name(expr) %in% c("COLLAPSE_SMALLEST", "pairs")) {
    return(translated_call(expr, env, scope))
  }
  if (any(LEVEL_NAMES %in% all.names(expr))) {
    return(with_values(expr, LEVEL_NAMES, env, term))
  }
  value <- evaluated(expr, env, term)
  if (term %in% names(OPERATORS) && key %in% c("formula", "filter")) {
    inner_terms(in_term(term, stats::as.formula(value, env)), term, scope)
  } else if (is_formula(value) || is.function(value)) {
    translated_rule(value, key, term, scope)
  } else if (is_graph(value)) {
    as.name(add_covariate(scope, deparse1(expr), value))
  } else {
    check_positions(value, key, term, scope)
    literal(value, term)
  }
}

inner_terms <- function(formula, term, scope) {
  outer <- scope$in_subgraph
  scope$in_subgraph <- outer || term == "S"
  on.exit(scope$in_subgraph <- outer)
  call("~", translated_terms(formula[[length(formula)]], environment(formula), scope))
}

# A formula or a function that gives an attribute, or selects among its levels.
translated_rule <- function(rule, key, term, scope) {
  if (key %in% LEVEL_KEYS) {
    return(level_rule(rule, term))
  }
  if (is.function(rule)) {
    values <- in_term(term, rule(user_data(scope)))
    return(add_attribute(scope, body(rule), values, term))
  }
  # These are of several attributes, or of nodes that only the library has selected.
  if (term %in% c("mm", "S") || scope$in_subgraph) {
    return(in_columns(rule, term, scope))
  }
  expr <- rule[[length(rule)]]
  if (is.name(expr) && as.character(expr) %in% names(scope$network$attributes)) {
    return(as.character(expr))
  }
  values <- in_term(term, eval(expr, node_variables(scope), environment(rule)))
  add_attribute(scope, expr, values, term)
}

level_rule <- function(rule, term) {
  if (is_formula(rule)) {
    return(call("~", with_values(rule[[length(rule)]], c(".", ".levels"), environment(rule), term)))
  }
  parameter <- formals(rule)[1]
  call("function", as.pairlist(parameter), with_values(body(rule), names(parameter), environment(rule), term))
}

in_columns <- function(formula, term, scope) {
  env <- environment(formula)
  known <- c(names(node_variables(scope)), names(scope$columns))
  for (name in setdiff(all.vars(formula), known)) {
    values <- get0(name, env)
    if (is.atomic(values) && length(values) == scope$network$size) known <- c(known, add_column(scope, name, values))
  }
  as.call(c(as.name("~"), lapply(as.list(formula)[-1], with_values, known, env, term)))
}

# Each part that has variables, but none of the `known` ones, is replaced by its value.
with_values <- function(expr, known, env, term) {
  if (length(all.vars(expr)) == 0) {
    expr
  } else if (!any(known %in% all.names(expr))) {
    literal(evaluated(expr, env, term), term)
  } else if (is.call(expr)) {
    with_arguments(expr, lapply(as.list(expr)[-1], with_values, known, env, term))
  } else {
    expr
  }
}

literal <- function(value, term) {
  if (is.null(value)) {
    return(NULL)
  }
  if (!is.atomic(value) || is.complex(value) || is.raw(value)) {
    refuse("term ", term, ": an argument cannot be a ", class(value)[1])
  }
  value <- plain_values(value)
  plain <- if (is.numeric(value)) as.double(value) else as.vector(value)
  if (length(plain) == 0) plain <- call("c")
  if (is.matrix(value)) plain <- call("matrix", plain, as.double(nrow(value)))
  if (inherits(value, "AsIs")) call("I", plain) else plain
}

# A value that counts the nodes would mean other nodes than the user's, once they are in another order.
check_positions <- function(value, key, term, scope) {
  selects_nodes <- key == "nodes" && (is.numeric(value) || length(value) > 1)
  may_count <- length(value) > 1 && (term %in% c("bd", "fixedas") || inherits(value, "AsIs"))
  is_levels <- key %in% setdiff(LEVEL_KEYS, "nodes")
  if ((selects_nodes || may_count) && !is_levels && !is.null(scope$network$positions)) {
    refuse(
      "term ", term, ": an argument refers to nodes by position, and eergm has put them in another order; ",
      "use an attribute, or sort the nodes as in eergm_read(...)$labels"
    )
  }
}

dyadic_term <- function(expr, env, scope) {
  term <- function_name(expr)
  if (function_name(expr[["x"]]) == "pairs") {
    return(call(term, translated_call(expr[["x"]], env, scope)))
  }
  value <- evaluated(expr[["x"]], env, term)
  attribute <- evaluated(expr[["attrname"]], env, term)
  if (is.null(value)) refuse("term ", term, ": it needs a matrix or a network")
  if (!is.null(attribute) && !is_text(attribute)) refuse("term ", term, ": `attrname` must be one name")
  name <- attribute %||% deparse1(expr[["x"]])
  if (is_text(value)) {
    # A network attribute, or else a file.
    name <- value
    value <- if (is_whole_network(scope$data)) scope$network$extras[[name]]
    if (is.null(value)) {
      return(call(term, name))
    }
  }
  name <- add_covariate(scope, name, value, attribute, may_list_ties = term == "hamming")
  call(term, if (make.names(name) == name) as.name(name) else name)
}
