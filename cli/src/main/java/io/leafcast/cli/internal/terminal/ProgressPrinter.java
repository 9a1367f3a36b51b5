package io.leafcast.cli.internal.terminal;

import io.leafcast.ProgressListener;
import java.io.Console;
import java.io.PrintWriter;

/**
 * Shows progress on stderr. A terminal gets one line that is updated in place, and any other output
 * gets one line for each stage.
 */
public final class ProgressPrinter implements ProgressListener, AutoCloseable {
  private final PrintWriter err;
  private final boolean terminal = isTerminal();
  private int shown;

  public ProgressPrinter(PrintWriter err) {
    this.err = err;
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
      close();
      String line = stage + "... " + (steps > 0 ? Integer.toString(steps) : "");
      shown = line.length();
      err.append(line).flush();
    } else if (steps == 0) {
      err.println(stage + "...");
    }
  }

  /** Erases the progress line. */
  @Override
  public void close() {
    if (shown > 0) {
      err.append("\r" + " ".repeat(shown) + "\r").flush();
      shown = 0;
    }
  }

  /**
   * Some JDKs from 22 on return a console even when output is redirected. They also have {@code
   * Console.isTerminal}, which is called by reflection.
   */
  @SuppressWarnings("SystemConsoleNull")
  private static boolean isTerminal() {
    Console console = System.console();
    try {
      return console != null && (Boolean) Console.class.getMethod("isTerminal").invoke(console);
    } catch (ReflectiveOperationException beforeJdk22) {
      return true;
    }
  }
}
