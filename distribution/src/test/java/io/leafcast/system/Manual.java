package io.leafcast.system;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The {@code leafcast} commands in a page's shell blocks. */
final class Manual {
  private static final Pattern SHELL = Pattern.compile("```sh\n(.*?)```", Pattern.DOTALL);

  private Manual() {}

  static List<String> shellBlocks(Path page) throws IOException {
    return SHELL.matcher(Files.readString(page)).results().map(block -> block.group(1)).toList();
  }

  /** Each command's arguments. */
  static List<List<String>> commands(Path page) throws IOException {
    return shellBlocks(page).stream().flatMap(block -> commands(block).stream()).toList();
  }

  static List<List<String>> commands(String text) {
    return text.replace("\\\n", " ")
        .lines()
        .map(String::strip)
        .filter(line -> line.matches("(\\./)?leafcast .*"))
        .map(
            line ->
                Stream.of(line.replaceAll(" +[#>|] .*", "").replace("'", "").split(" +"))
                    .skip(1)
                    .toList())
        .toList();
  }
}
