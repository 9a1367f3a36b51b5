package io.leafcast.cli.internal.terminal;

import io.leafcast.ProgressListener;
import io.leafcast.data.internal.open.TableSource;
import io.leafcast.data.internal.table.CountedTable;
import io.leafcast.data.internal.table.Table;
import java.io.Console;
import java.io.PrintWriter;
import java.util.Locale;
import java.util.function.LongSupplier;

/**
 * Shows progress on stderr. A terminal gets one line that is updated in place, and any other output
 * gets one line for each stage.
 */
public final class ProgressPrinter implements ProgressListener, AutoCloseable {
  /** The launcher sets it where stderr is a terminal, which Java cannot tell by itself. */
  private static final String TERMINAL_PROPERTY = "leafcast.terminal";

  private static final String ERASE_REST = "\033[K";
  private static final String NO_WRAP = "\033[?7l";
  private static final String WRAP = "\033[?7h";
  private static final int BAR_WIDTH = 16;
  private static final long NANOS_BETWEEN_BARS = 200_000_000;

  private final PrintWriter err;
  private final boolean terminal;
  private final LongSupplier nanos;
  private boolean countsRows = true;
  private boolean isShown;
  private long countedSince;
  private long nextBar;

  public ProgressPrinter(PrintWriter err) {
    this(
        err,
        System.getProperty(TERMINAL_PROPERTY) == null
            ? isOutputATerminal()
            : Boolean.getBoolean(TERMINAL_PROPERTY),
        System::nanoTime);
  }

  ProgressPrinter(PrintWriter err, boolean terminal, LongSupplier nanos) {
    this.err = err;
    this.terminal = terminal;
    this.nanos = nanos;
  }

  /**
   * Shows a bar on a terminal, once the work has taken a moment. A count of 0 starts it afresh.
   *
   * @param total 0 where it is not known
   */
  public void count(String unit, long done, long total) {
    if (!terminal) {
      return;
    }
    long now = nanos.getAsLong();
    if (done == 0) {
      countedSince = now;
      nextBar = now + 2 * NANOS_BETWEEN_BARS;
    } else if (now - nextBar >= 0) {
      nextBar = now + NANOS_BETWEEN_BARS;
      show(bar(unit, done, total, (now - countedSince) / 1e9));
    }
  }

  /** Returns the table with a bar for each pass over its rows. */
  public Table counting(Table table) {
    return terminal ? new CountedTable(table, this::countRows) : table;
  }

  /** Ends the bars of {@link #counting}, for a caller that goes on to count something else. */
  public void stopCountingRows() {
    countsRows = false;
  }

  public TableSource counting(TableSource source) {
    return (settings, expected) -> counting(source.open(settings, expected));
  }

  @Override
  public void note(String message) {
    close();
    err.println(message);
  }

  @Override
  public void warning(String message) {
    note("warning: " + message);
  }

  @Override
  public void progress(String stage, int steps) {
    if (terminal) {
      show(stage + "... " + (steps > 0 ? Integer.toString(steps) : ""));
    } else if (steps == 0) {
      err.println(stage + "...");
    }
  }

  /** Erases the progress line. */
  @Override
  public void close() {
    if (isShown) {
      err.append(ERASE_REST).flush();
      isShown = false;
    }
  }

  /** The bar fits 80 columns. {@code total} may be an estimate, and so fall short. */
  private static String bar(String unit, long done, long total, double seconds) {
    double rate = done / seconds;
    String count = String.format(Locale.ROOT, "%,d %s, %,.0f a second", done, unit, rate);
    if (total <= 0 || done == 0) {
      return count;
    }
    double share = Math.min(1, (double) done / total);
    int filled = (int) (share * BAR_WIDTH);
    long left = Math.round(Math.max(0, total - done) / rate);
    return String.format(
        Locale.ROOT,
        "[%s%s] %d%%  %s, %d:%02d left",
        "#".repeat(filled),
        "-".repeat(BAR_WIDTH - filled),
        (int) (100 * share),
        count,
        left / 60,
        left % 60);
  }

  private void countRows(long done, long total) {
    if (countsRows) {
      count("rows", done, total);
    }
  }

  /**
   * The cursor is left at the start, so that a line of the log overwrites this one. A narrow
   * terminal cuts the line, and does not wrap it.
   */
  private void show(String line) {
    err.append(NO_WRAP + line + ERASE_REST + WRAP + "\r").flush();
    isShown = true;
  }

  /**
   * Whether stdin and stdout are a terminal. Some JDKs from 22 on return a console even when output
   * is redirected. They also have {@code Console.isTerminal}, which is called by reflection.
   */
  @SuppressWarnings("SystemConsoleNull")
  public static boolean isOutputATerminal() {
    Console console = System.console();
    try {
      return console != null && (Boolean) Console.class.getMethod("isTerminal").invoke(console);
    } catch (ReflectiveOperationException beforeJdk22) {
      return true;
    }
  }
}
