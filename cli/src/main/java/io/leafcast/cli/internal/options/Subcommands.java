package io.leafcast.cli.internal.options;

import io.leafcast.WrongCallException;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;

/** For a command that does something itself, and has subcommands too. */
public final class Subcommands {
  private Subcommands() {}

  /** Options before the subcommand would go to the command, and be ignored. */
  public static void refuseOptionsBefore(CommandSpec command, String example) {
    CommandLine.ParseResult own = command.commandLine().getParseResult();
    if (own.matchedOptions().stream().anyMatch(option -> !option.inherited())) {
      throw new WrongCallException(
          "give the options after %s, as in: %s"
              .formatted(String.join(" or ", command.subcommands().keySet()), example));
    }
  }
}
