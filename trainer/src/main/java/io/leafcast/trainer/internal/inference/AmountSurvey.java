package io.leafcast.trainer.internal.inference;

import io.leafcast.data.internal.table.FileConventions;
import io.leafcast.data.internal.table.TableRow;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.values.Amount;
import io.leafcast.model.internal.values.AmountFormat;
import io.leafcast.model.internal.values.DecimalMark;
import java.io.Serializable;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** Collects how a column writes its numbers: its decimal mark and its units. */
final class AmountSurvey implements Serializable {
  private static final int MOST_UNITS = 50;

  /** The place and the text of the first cell in each unit, in the rows' order. */
  private final Map<String, String> firstCells = new LinkedHashMap<>();

  private DecimalMark ofFile = DecimalMark.UNKNOWN;
  private boolean provesPoint;
  private boolean provesComma;
  private boolean hasBareNumbers;

  /** The place and the text of the first cell whose comma only a known mark explains. */
  private String firstAmbiguous = "";

  /** Adds a cell that is a number with no unit. */
  void addNumber(TableRow at, int column, double value, FileConventions conventions) {
    hasBareNumbers |= value != 0;
    if (ofFile == DecimalMark.UNKNOWN && !provesPoint) {
      String cell = at.written(column);
      Amount amount = cell.indexOf('.') < 0 && cell.indexOf(',') < 0 ? null : Amount.parse(cell);
      if (amount == null) {
        ofFile = conventions.mark(at, column, DecimalMark.UNKNOWN);
      } else {
        add(at, column, amount, conventions);
      }
    }
  }

  void add(TableRow at, int column, Amount amount, FileConventions conventions) {
    DecimalMark mark = conventions.mark(at, column, DecimalMark.UNKNOWN);
    ofFile = ofFile == DecimalMark.UNKNOWN ? mark : ofFile;
    provesPoint |= amount.proves() == DecimalMark.POINT;
    provesComma |= amount.proves() == DecimalMark.COMMA;
    if (!amount.unit().isEmpty() && firstCells.size() < MOST_UNITS) {
      firstCells.computeIfAbsent(
          amount.unit(), unit -> at.where() + ": " + UserText.quote(at.written(column)));
    }
    if (firstAmbiguous.isEmpty() && Double.isNaN(amount.value(mark))) {
      firstAmbiguous = at.where() + ": " + UserText.quote(at.written(column));
    }
  }

  void merge(AmountSurvey later) {
    ofFile = ofFile == DecimalMark.UNKNOWN ? later.ofFile : ofFile;
    provesPoint |= later.provesPoint;
    provesComma |= later.provesComma;
    hasBareNumbers |= later.hasBareNumbers;
    later.firstCells.forEach(firstCells::putIfAbsent);
    firstAmbiguous = firstAmbiguous.isEmpty() ? later.firstAmbiguous : firstAmbiguous;
  }

  /** Whether it has both 80% and 0.8, which would be read a hundred times apart. */
  boolean mixesPercentages() {
    return hasBareNumbers && firstCells.containsKey(Amount.PERCENT);
  }

  /** The first cell that is in another unit than those before it, with its place. */
  Optional<String> secondUnit() {
    String first = firstCells.keySet().stream().findFirst().orElse("");
    return firstCells.entrySet().stream()
        .filter(cell -> !Amount.isOneUnit(first, cell.getKey()))
        .map(Map.Entry::getValue)
        .findFirst();
  }

  AmountFormat format() {
    DecimalMark own =
        provesPoint ? DecimalMark.POINT : provesComma ? DecimalMark.COMMA : DecimalMark.UNKNOWN;
    return new AmountFormat(
        ofFile == DecimalMark.UNKNOWN ? own : ofFile,
        firstCells.keySet().stream().sorted().toList());
  }

  /** The first cell that cannot be read, with its place, where nothing shows the decimal mark. */
  Optional<String> unreadable() {
    return Optional.of(firstAmbiguous)
        .filter(cell -> !cell.isEmpty() && format().mark() == DecimalMark.UNKNOWN);
  }
}
