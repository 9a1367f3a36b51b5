package io.leafcast.model.internal.expression;

import io.leafcast.schemas.internal.bytes.MalformedException;
import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.List;

/**
 * A derived field. Its operands are fields of the event or history features, and never other
 * formulas.
 */
public record Formula(String name, Expression expression, List<Operand> operands)
    implements Serializable {
  public static final int MOST = 200;

  public Formula {
    operands = List.copyOf(operands);
    if (!operands.stream().map(Operand::name).toList().equals(expression.fields())) {
      throw new MalformedException("a derived field's operands are not those that it reads");
    }
  }

  /** All that some formulas read, each once. */
  public static List<Operand> operandsOf(List<Formula> formulas) {
    var all = new LinkedHashMap<String, Operand>();
    formulas.forEach(
        formula -> formula.operands.forEach(operand -> all.putIfAbsent(operand.name(), operand)));
    return List.copyOf(all.values());
  }

  public static List<String> namesOf(List<Formula> formulas) {
    return formulas.stream().map(Formula::name).toList();
  }

  public boolean givesText() {
    return expression.type() == ValueType.TEXT;
  }

  public boolean reads(String field) {
    return operands.stream().map(Operand::name).anyMatch(field::equals);
  }
}
