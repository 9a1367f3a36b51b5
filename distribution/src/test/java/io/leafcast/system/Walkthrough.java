package io.leafcast.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Follows a page as its reader would, with bash and the unpacked tar.gz. The text before a shell
 * block names its terminal, and a text block after it shows its output. Terminal 1 takes commands,
 * and each of the others runs one service until the page ends, where it must stop cleanly. Only the
 * timeout and the ports differ from the page's.
 */
final class Walkthrough implements AutoCloseable {
  private static final Pattern BLOCK =
      Pattern.compile("(.*?)```sh\n(.*?)```\\s*(?:```text\n(.*?)```)?", Pattern.DOTALL);
  private static final Pattern TERMINAL =
      Pattern.compile("\\*\\*(?:each terminal|terminal (\\d))\\*\\*");

  /** Versions, releases and round thousands must be as shown. Other numbers may differ. */
  private static final Pattern TOKEN =
      Pattern.compile(
          "\\.\\.\\.|(?:ersion|elease)[\": ]+\\d+|\\d+,?000\\b|[-+]?\\d+(?:[.,]\\d+)?| +|.");

  /** A shell block. Its terminal is empty where the text names none. */
  record Step(String terminal, String commands, String shown, String printed) {}

  private final Path folder;
  private final Map<String, String> environment;
  private final Map<String, Child> services = new LinkedHashMap<>();
  private final String httpPort = Integer.toString(Commands.freePort());
  private String setup = "exec 2>&1\n";

  Walkthrough(Path folder, Path launcher) throws IOException {
    this.folder = folder;
    int port = Commands.freePort();
    Path script =
        Files.writeString(
            folder.resolve("leafcast"),
            """
            #!/bin/sh
            exec "%s" "$@"
            """
                .formatted(launcher));
    assertThat(script.toFile().setExecutable(true)).isTrue();
    environment =
        Map.of(
            "LEAFCAST_BOOTSTRAP_SERVERS",
            "127.0.0.1:" + port,
            "LEAFCAST_PORT",
            httpPort,
            "LEAFCAST_TIMEOUT",
            "10s",
            "LEAFCAST_JAVA_OPTS",
            Child.QUICK_JVM,
            "XDG_STATE_HOME",
            folder.resolve("home").toString());
  }

  List<Step> follow(String page) throws Exception {
    var steps = new ArrayList<Step>();
    Matcher block = BLOCK.matcher(Files.readString(Commands.ROOT.resolve(page)));
    while (block.lookingAt()) {
      String text = block.group(1);
      String commands = block.group(2);
      String shown = block.group(3) == null ? "" : block.group(3);
      String terminal =
          TERMINAL
              .matcher(text)
              .results()
              .map(found -> found.group(1) == null ? "each" : found.group(1))
              .reduce("", (earlier, later) -> later);
      if (terminal.equals("each")) {
        setup += commands;
      } else {
        String printed =
            terminal.matches("1?") ? bash(commands).succeed() : serve(terminal, commands, shown);
        System.out.print(commands + printed.replaceAll("(\\d+,){20,}", "...,"));
        assertThat(missingLine(shown, printed)).as("%s%s", commands, printed).isEmpty();
        steps.add(new Step(terminal, commands, shown, printed));
      }
      block.region(block.end(), block.regionEnd());
    }
    for (Child service : services.values()) {
      service.terminate().succeed();
    }
    services.clear();
    return steps;
  }

  @Override
  public void close() {
    services.values().forEach(Child::close);
  }

  private String serve(String terminal, String command, String shown) throws Exception {
    assertThat(services).as("the busy terminals").doesNotContainKey(terminal);
    assertThat(shown).as("a service shows that it has started").isNotBlank();
    Child service = bash("exec " + command);
    services.put(terminal, service);
    await()
        .atMost(Child.PATIENCE)
        .until(() -> !service.isAlive() || missingLine(shown, service.out()).isEmpty());
    return service.out();
  }

  private Child bash(String commands) throws IOException {
    return new Child(
        folder,
        environment,
        List.of("bash", "-ec", setup + commands.replace(":8080", ":" + httpPort)));
  }

  /** Returns the first of the shown lines that was not printed in its turn, or else "". */
  static String missingLine(String shown, String printed) {
    Iterator<String> lines = printed.lines().iterator();
    for (String line : shown.lines().filter(each -> !each.equals("...")).toList()) {
      Pattern expected =
          Pattern.compile(
              TOKEN
                  .matcher(line.strip())
                  .replaceAll(token -> Matcher.quoteReplacement(pattern(token.group()))));
      boolean found = false;
      while (!found && lines.hasNext()) {
        found = expected.matcher(lines.next().strip()).matches();
      }
      if (!found) {
        return line;
      }
    }
    return "";
  }

  private static String pattern(String token) {
    if (token.equals("...")) {
      return ".*";
    }
    if (token.isBlank()) {
      return " +";
    }
    return token.matches("[-+]?[\\d.,]*\\d") && !token.matches("\\d+,?000")
        ? "[-+]?[\\d.,]+"
        : Pattern.quote(token);
  }
}
