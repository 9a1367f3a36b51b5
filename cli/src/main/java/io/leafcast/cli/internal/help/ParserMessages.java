package io.leafcast.cli.internal.help;

import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;

/** Rewords the messages of picocli that speak of Java's types and of indexes. */
public final class ParserMessages {
  private ParserMessages() {}

  public static String inPlainWords(ParameterException failure) {
    CommandSpec command = failure.getCommandLine().getCommandSpec();
    return String.valueOf(failure.getMessage())
        .replaceFirst(
            "^Unmatched arguments? (at|from) index \\d+:",
            command.subcommands().isEmpty() ? "Unexpected:" : "Unknown command:")
        .replaceFirst(
            "^Missing required subcommand",
            "Add one of: " + String.join(", ", command.subcommands().keySet()))
        .replaceFirst("positional parameter at index \\S+ \\((\\w+)\\)", "$1")
        .replaceFirst("is not a double$", "is not a plain number")
        .replaceFirst("is not (an int|a long)$", "is not a whole number");
  }
}
