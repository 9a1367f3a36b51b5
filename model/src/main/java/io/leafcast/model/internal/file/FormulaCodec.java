package io.leafcast.model.internal.file;

import io.leafcast.model.internal.definition.ModelChecks;
import io.leafcast.model.internal.expression.Expression;
import io.leafcast.model.internal.expression.Formula;
import io.leafcast.model.internal.expression.Operand;
import io.leafcast.model.internal.expression.Operator;
import io.leafcast.model.internal.expression.ValueType;
import io.leafcast.schemas.internal.avro.AvroCodec;
import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;
import java.util.ArrayList;
import java.util.List;

/**
 * The record {@code Formula} of {@code model.avsc}. Its tree is a list, with each node after its
 * arguments.
 */
final class FormulaCodec {
  private static final AvroCodec<Operator> OPERATOR = AvroCodec.symbol(Operator.class);

  static final AvroCodec<List<Formula>> FORMULAS =
      AvroCodec.record(
              Formula.class,
              AvroCodec.TEXT,
              AvroCodec.of(FormulaCodec::write, FormulaCodec::read),
              AvroCodec.record(
                      Operand.class,
                      AvroCodec.TEXT,
                      AvroCodec.symbol(ValueType.class),
                      ColumnCodec.AMOUNTS,
                      ColumnCodec.TIMES,
                      AvroCodec.BOOLEAN)
                  .list())
          .list();

  private FormulaCodec() {}

  private static void write(AvroOutput out, Expression expression) {
    out.writeList(
        expression.nodes(),
        node -> {
          OPERATOR.write(out, node.operator());
          out.writeLong(node.arguments().size())
              .writeString(node.text())
              .writeDouble(node.number());
        });
  }

  private static Expression read(AvroInput in) {
    var stack = new ArrayList<Expression>();
    in.readItems(
        () -> {
          Operator operator = OPERATOR.read(in);
          int count = in.readInt();
          ModelChecks.require(
              count >= 0 && count <= stack.size() && stack.size() <= Expression.MOST_NODES,
              "an expression is no tree");
          List<Expression> arguments = stack.subList(stack.size() - count, stack.size());
          try {
            Expression node = Expression.of(operator, arguments, in.readString(), in.readDouble());
            arguments.clear();
            stack.add(node);
          } catch (IllegalArgumentException wrong) {
            throw in.malformed("an expression " + wrong.getMessage());
          }
        });
    ModelChecks.require(stack.size() == 1, "an expression is no tree");
    return stack.get(0);
  }
}
