package io.leafcast.cli.internal.help;

import io.leafcast.data.internal.settings.Spelling;
import java.io.File;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/**
 * Says what a call that has failed most likely meant. A hint never changes what a call does.
 *
 * @param command the command that failed
 * @param args all the words of the call
 */
public record Hints(CommandSpec command, List<String> args) {
  private static final int SHORTEST_PREFIX = 3;

  /** Explains the words that the parser could not place. {@code root} has every command in full. */
  public List<String> forUnmatched(List<String> words, Supplier<CommandLine> root) {
    if (!command.subcommands().isEmpty() && !words.isEmpty() && !words.get(0).startsWith("-")) {
      return forCommand(words.get(0), root.get()).stream().toList();
    }
    List<String> flags =
        words.stream()
            .filter(word -> word.matches("--?[a-zA-Z].*"))
            .map(word -> word.replaceFirst("=.*", ""))
            .toList();
    if (!flags.isEmpty()) {
      return flags.stream().flatMap(flag -> forOption(flag, root).stream()).toList();
    }
    Optional<String> stray = words.stream().findFirst().flatMap(this::forStrayWord);
    return stray.isEmpty() && command.name().equals("score")
        ? List.of(
            "score reads events from Kafka. To score a file, run: leafcast predict MODEL DATA")
        : stray.stream().toList();
  }

  /** Explains a failure of the command itself. */
  public Optional<String> forFailure(String message) {
    if (message.contains("is not a Leafcast model") && command.positionalParameters().size() > 1) {
      return args.stream()
          .filter(word -> word.endsWith(".model") && !message.startsWith(word))
          .findAny()
          .map(
              model ->
                  "The model comes first: %s %s DATA".formatted(command.qualifiedName(), model));
    }
    if (command.name().equals("predict") && message.startsWith("--out needs")) {
      return Optional.of(
          "Without Spark, the scores go to standard output, so end with: > scores.jsonl");
    }
    return args.stream()
        .filter(word -> message.startsWith("cannot read " + word + ":") && !new File(word).exists())
        .findFirst()
        .flatMap(word -> forStrayWord(word).or(() -> forMissingFile(word)));
  }

  private static Optional<String> forCommand(String word, CommandLine root) {
    if (Synonyms.of(word).anyMatch("--version"::equals)) {
      return Optional.of("Did you mean leafcast --version?");
    }
    List<CommandSpec> all = below(root).toList();
    return meant(word, all.stream().map(CommandSpec::name).toList())
        .flatMap(name -> all.stream().filter(each -> each.name().equals(name)).findFirst())
        .map(found -> "Did you mean " + found.qualifiedName() + "?");
  }

  private Optional<String> forOption(String flag, Supplier<CommandLine> root) {
    List<String> own =
        command.options().stream()
            .filter(option -> !option.hidden())
            .map(OptionSpec::longestName)
            .toList();
    if (flag.equals("--from-beginning") && own.contains("--from")) {
      return Optional.of("It starts at the beginning by default, so leave --from-beginning out.");
    }
    return asParameters(flag)
        .or(() -> meant(flag, own).map(near -> "Did you mean " + near + "?"))
        .or(() -> ofOtherCommands(flag, root.get()));
  }

  private Optional<String> asParameters(String flag) {
    return Optional.of(
            command.positionalParameters().stream()
                .map(PositionalParamSpec::paramLabel)
                .collect(Collectors.joining(" ")))
        .filter(labels -> !labels.isEmpty() && flag.matches("--(model|data|input|file)"))
        .map(labels -> "Leave %s out: %s %s".formatted(flag, command.qualifiedName(), labels));
  }

  private static Optional<String> ofOtherCommands(String flag, CommandLine root) {
    return Optional.of(
            below(root)
                .filter(other -> other.optionsMap().containsKey(flag))
                .map(CommandSpec::qualifiedName)
                .limit(3)
                .collect(Collectors.joining(", ")))
        .filter(names -> !names.isEmpty())
        .map(names -> flag + " is an option of " + names + ".");
  }

  /** A word that does not look like a file may be a value for a switch, or a list's second item. */
  private Optional<String> forStrayWord(String word) {
    int at = args.indexOf(word);
    if (word.matches(".*(/|\\.[a-zA-Z]).*")) {
      return Optional.empty();
    }
    return optionAt(at - 1)
        .filter(option -> option.typeInfo().isBoolean())
        .map(option -> option.longestName() + " takes no such value here.")
        .or(
            () ->
                optionAt(at - 2)
                    .filter(option -> option.paramLabel().endsWith(",..."))
                    .map(
                        option ->
                            "Join a list with commas and no spaces: %s %s,%s"
                                .formatted(
                                    option.longestName(),
                                    args.get(at - 1).replaceFirst(",$", ""),
                                    word)));
  }

  private Optional<String> forMissingFile(String word) {
    if (word.equals("clicks.csv") || word.equals("payments.csv")) {
      return Optional.of(
          "For the manual's example data, run: leafcast sample%s --out %s"
              .formatted(word.startsWith("payments") ? " --fraud" : "", word));
    }
    boolean mayBeLabel =
        command.name().equals("train")
            && word.matches("\\w+")
            && args.indexOf(word) > 1
            && !args.get(args.indexOf(word) - 1).startsWith("-")
            && args.stream().noneMatch(each -> each.startsWith("--label"));
    return mayBeLabel
        ? Optional.of("If that is the column to predict, pass --label " + word)
        : Optional.empty();
  }

  private Optional<OptionSpec> optionAt(int index) {
    return index < 0
        ? Optional.empty()
        : Optional.ofNullable(command.optionsMap().get(args.get(index)));
  }

  /** Tries another spelling, another tool's word, a typing mistake, and an abbreviation. */
  private static Optional<String> meant(String word, List<String> names) {
    String letters = Synonyms.letters(word);
    List<String> plain = names.stream().map(Synonyms::letters).toList();
    return Stream.of(
            names.stream().filter(name -> Synonyms.letters(name).equals(letters)),
            Synonyms.of(word).filter(names::contains),
            Spelling.nearest(letters, plain).stream().map(near -> names.get(plain.indexOf(near))),
            names.stream()
                .filter(
                    name ->
                        letters.length() >= SHORTEST_PREFIX
                            && Synonyms.letters(name).startsWith(letters)))
        .flatMap(found -> found)
        .findFirst();
  }

  private static Stream<CommandSpec> below(CommandLine parent) {
    return parent.getSubcommands().values().stream()
        .flatMap(each -> Stream.concat(Stream.of(each.getCommandSpec()), below(each)));
  }
}
