package io.leafcast.data.internal.binding;

import io.leafcast.LeafcastException;
import io.leafcast.data.internal.table.TableRow;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.values.Amount;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Refuses a second currency in a file's column. A model that learnt from bare numbers takes any
 * one, and only the file shows that there are several. It is safe for many threads.
 */
final class FileCurrencies {
  private final Map<String, String> byColumn = new ConcurrentHashMap<>();

  void requireOne(String column, String cell, TableRow at) {
    if (cell.isEmpty() || isBare(cell)) {
      return;
    }
    Amount amount = Amount.parse(cell);
    if (amount == null || amount.unit().isEmpty()) {
      return;
    }
    String first = byColumn.computeIfAbsent(column, name -> amount.unit());
    if (!Amount.isOneUnit(first, amount.unit())) {
      throw new LeafcastException(
          "%s: %s in column %s is in %s, and other rows are in %s; convert them all to the currency of the training rows"
              .formatted(at.where(), UserText.quote(cell), column, amount.unit(), first));
    }
  }

  /** A unit stands at an amount's start, after any sign, or at its end. */
  private static boolean isBare(String cell) {
    int last = cell.length() - 1;
    return Character.isDigit(cell.charAt(last))
        && Character.isDigit(cell.charAt(last > 0 && cell.charAt(0) == '-' ? 1 : 0));
  }
}
