package io.leafcast.trainer.internal.derive;

import io.leafcast.data.internal.settings.Parsers;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.expression.Expression;
import io.leafcast.model.internal.expression.Operator;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import net.sf.jsqlparser.expression.BinaryExpression;
import net.sf.jsqlparser.expression.BooleanValue;
import net.sf.jsqlparser.expression.CaseExpression;
import net.sf.jsqlparser.expression.DoubleValue;
import net.sf.jsqlparser.expression.ExtractExpression;
import net.sf.jsqlparser.expression.Function;
import net.sf.jsqlparser.expression.LongValue;
import net.sf.jsqlparser.expression.NotExpression;
import net.sf.jsqlparser.expression.NullValue;
import net.sf.jsqlparser.expression.SignedExpression;
import net.sf.jsqlparser.expression.StringValue;
import net.sf.jsqlparser.expression.TrimFunction;
import net.sf.jsqlparser.expression.WhenClause;
import net.sf.jsqlparser.expression.operators.relational.Between;
import net.sf.jsqlparser.expression.operators.relational.ExpressionList;
import net.sf.jsqlparser.expression.operators.relational.InExpression;
import net.sf.jsqlparser.expression.operators.relational.IsNullExpression;
import net.sf.jsqlparser.expression.operators.relational.LikeExpression;
import net.sf.jsqlparser.expression.operators.relational.ParenthesedExpressionList;
import net.sf.jsqlparser.schema.Column;
import org.jspecify.annotations.Nullable;

/**
 * Turns a parsed expression into the model's typed tree, and refuses what it cannot take, with its
 * place.
 *
 * @param fields gives the expression for a name, or throws {@link IllegalArgumentException}
 */
record SqlTyping(
    SqlSource source,
    java.util.function.Function<String, Expression> fields,
    SqlFunctions functions) {
  Expression typed() {
    return of(source.tree(), 0);
  }

  private Expression of(net.sf.jsqlparser.expression.Expression sql, int depth) {
    try {
      if (depth > Expression.DEEPEST) {
        throw new IllegalArgumentException("is nested more than " + Expression.DEEPEST + " deep");
      }
      Expression leaf = leaf(sql);
      return leaf != null ? leaf : inner(sql, part -> of(part, depth + 1));
    } catch (IllegalArgumentException wrong) {
      String part = sql.toString();
      int place =
          sql.getASTNode() != null
              ? sql.getASTNode().jjtGetFirstToken().beginColumn
              : 1 + source.text().toLowerCase(Locale.ROOT).indexOf(part.toLowerCase(Locale.ROOT));
      throw source.refusal(place, UserText.printable(part, 80) + " " + wrong.getMessage());
    }
  }

  private @Nullable Expression leaf(net.sf.jsqlparser.expression.Expression sql) {
    if (sql instanceof LongValue || sql instanceof DoubleValue) {
      double number = Double.parseDouble(sql.toString());
      Parsers.require(Double.isFinite(number), "is too large a number");
      return Expression.number(number);
    }
    if (sql instanceof StringValue text && text.getPrefix() == null) {
      return Expression.text(text.getNotExcapedValue());
    }
    if (sql instanceof BooleanValue truth) {
      return Expression.of(Operator.BOOLEAN_LITERAL, List.of(), "", truth.getValue() ? 1 : 0);
    }
    if (sql instanceof Column column && column.getArrayConstructor() == null) {
      return fields.apply(
          column.getTable() == null
              ? SqlSource.unquoted(column.getColumnName())
              : column.getFullyQualifiedName().replaceAll("[\"`]", ""));
    }
    return sql instanceof NullValue ? Expression.of(Operator.NULL_LITERAL) : null;
  }

  private Expression inner(net.sf.jsqlparser.expression.Expression sql, Parts parts) {
    if (sql instanceof ParenthesedExpressionList<?> list && list.size() == 1) {
      return parts.of(list.get(0));
    }
    if (sql instanceof SignedExpression signed && signed.getSign() != '~') {
      Expression value = parts.of(signed.getExpression());
      double sign = signed.getSign() == '-' ? -1 : 1;
      return value.operator() == Operator.NUMBER_LITERAL
          ? Expression.number(sign * value.number() + 0.0)
          : Expression.of(Operator.MULTIPLY, Expression.number(sign), value);
    }
    if (sql instanceof NotExpression not) {
      return SqlFunctions.negated(true, parts.of(not.getExpression()));
    }
    if (sql instanceof IsNullExpression test) {
      return SqlFunctions.negated(
          test.isNot() || test.isUseNotNull(),
          Expression.of(Operator.IS_NULL, parts.of(test.getLeftExpression())));
    }
    if (sql instanceof Between range && !range.isUsingSymmetric()) {
      Expression value = parts.of(range.getLeftExpression());
      return SqlFunctions.negated(
          range.isNot(),
          Expression.of(
              Operator.AND,
              functions.compare(">=", value, parts.of(range.getBetweenExpressionStart())),
              functions.compare("<=", value, parts.of(range.getBetweenExpressionEnd()))));
    }
    if (sql instanceof InExpression in
        && in.getRightExpression() instanceof ExpressionList<?> list) {
      Expression value = parts.of(in.getLeftExpression());
      return SqlFunctions.negated(
          in.isNot(),
          Expression.of(
              Operator.OR,
              list.stream().map(item -> functions.compare("=", value, parts.of(item))).toList()));
    }
    if (sql instanceof BinaryExpression pair
        && !(sql instanceof LikeExpression like && like.getEscape() != null)) {
      boolean isLike = sql instanceof LikeExpression;
      return SqlFunctions.negated(
          sql instanceof LikeExpression like && like.isNot(),
          functions.binary(
              isLike ? ((LikeExpression) sql).getLikeKeyWord().name() : pair.getStringExpression(),
              parts.of(pair.getLeftExpression()),
              parts.of(pair.getRightExpression())));
    }
    return sql instanceof CaseExpression choice ? choice(choice, parts) : call(sql, parts);
  }

  private Expression call(net.sf.jsqlparser.expression.Expression sql, Parts parts) {
    if (sql instanceof ExtractExpression part) {
      return functions.call(part.getName(), List.of(parts.of(part.getExpression())));
    }
    if (sql instanceof TrimFunction trim
        && trim.getFromExpression() == null
        && trim.getTrimSpecification() == null) {
      return functions.call("trim", List.of(parts.of(trim.getExpression())));
    }
    if (sql instanceof Function call
        && call.getParameters() != null
        && call.toString().equals(call.getName() + "(" + call.getParameters() + ")")) {
      return functions.call(call.getName(), call.getParameters().stream().map(parts::of).toList());
    }
    throw new IllegalArgumentException(
        "is not supported; use arithmetic, comparisons, AND, OR, NOT, IN, BETWEEN, LIKE, IS NULL,"
            + " CASE and functions");
  }

  private Expression choice(CaseExpression sql, Parts parts) {
    Expression subject =
        sql.getSwitchExpression() == null ? null : parts.of(sql.getSwitchExpression());
    var arguments = new ArrayList<Expression>();
    for (WhenClause branch : sql.getWhenClauses()) {
      Expression when = parts.of(branch.getWhenExpression());
      arguments.add(subject == null ? when : functions.compare("=", subject, when));
      arguments.add(parts.of(branch.getThenExpression()));
    }
    arguments.add(
        sql.getElseExpression() == null
            ? Expression.of(Operator.NULL_LITERAL)
            : parts.of(sql.getElseExpression()));
    return Expression.of(Operator.CASE, arguments);
  }

  private interface Parts {
    Expression of(net.sf.jsqlparser.expression.Expression part);
  }
}
