package io.leafcast.internal.messages;

import io.leafcast.LeafcastException;
import io.leafcast.ProgressListener;
import io.leafcast.WrongCallException;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Rewords messages for Java callers. A message is written once, in terms of the command's flags and
 * subcommands. Every public method runs its work through this class, which puts the Java API's
 * names in their place. A user's own text, which messages put in quotes, is left as it is.
 */
public final class JavaTerms {
  private static final String FLAG = "--([a-z][a-z-]*)(?![\\w-]|\\.\\w)";

  private static final Pattern GROUP = Pattern.compile("\\$(\\d)");

  /** The first rule that matches at a place wins, so the general ones come last. */
  private static final List<Rule> RULES =
      List.of(
          rule("\"[^\"]*\"|kafka-[a-z-]+\\.sh .*", "$0"),
          rule(
              "the file that leafcast train --out wrote", "what Model.save or Model.toBytes wrote"),
          rule(
              "leafcast train DATA --label COL --trees ",
              "Trainer, with the option \"trees\" set to "),
          rule("leafcast train --help lists them", "the manual lists them"),
          rule(
              "--engine (\\S+) runs only through leafcast train, or",
              "the engine $1 runs only through"),
          rule(
              "give --engine or the URI on the command line of the leafcast launcher",
              "add leafcast-spark and Spark to it"),
          rule("run leafcast enrich, and score with --enriched", "score the output of an enricher"),
          rule("to leafcast enrich", "to the enricher"),
          rule(
              "first run leafcast enrich with this model", "first give this model to the enricher"),
          rule("; if the topic lacks earlier rows, leafcast send --warm-up takes them", ""),
          rule("start it with --enriched", "let it read the enriched events"),
          rule("another --application-id(?: and --enriched-topic)?", "another name"),
          rule("leafcast train", "Trainer"),
          rule("leafcast import", "ModelImporter"),
          rule("leafcast inspect", "Model.describeColumns"),
          rule("leafcast models rollback --trees", "ModelTopic.rollBackTrees"),
          rule("leafcast models list", "ModelTopic.versions"),
          rule("leafcast models promote (\\w+)", "ModelTopic.promote($1)"),
          rule("leafcast publish MODEL", "ModelTopic.publish"),
          rule(", or start one with: leafcast broker", ""),
          rule("LEAFCAST_JAVA_OPTS=", "the JVM option "),
          rule("; --verbose shows (where|why)", "; the cause shows $1"),
          rule("\\(and --kafka-config, for TLS or SASL\\)", "(and the settings for TLS or SASL)"),
          rule("--bootstrap-servers", "bootstrap.servers"),
          rule("--kafka-config", "the Kafka settings"),
          rule("--name", "the name"),
          rule(", or name another with --models-topic", ", or use another name"),
          rule("--at", "the time"),
          rule("--canary", "the canary's percent"),
          rule("--gate", "the gate"),
          rule("--reasons", "the count of reasons"),
          rule("pass --schema-registry", "call withSchemaRegistry"),
          rule("--schema-registry", "the registry's address"),
          rule("pass --event-root (\\S+)", "call withEventRoot(\"$1\")"),
          rule("--event-root", "withEventRoot"),
          rule("--id-field", "withIdField"),
          rule("--id-from-key", "withIdFromKey"),
          rule("--with-features", "withFeatures"),
          rule("; score it with --use latest", ""),
          rule("--(keep|hash) ([^;]+) keeps", "listing $2 in the option \"$1\" keeps"),
          rule("--(source-rounds) (\\d+)", "the option \"$1\" set to $2"),
          rule("pass --no-header", "set the option \"header\" to false"),
          rule("pass --header", "set the option \"header\" to true"),
          rule("--decimal comma or --decimal point", "the option \"decimal\" as comma or point"),
          rule("as in " + FLAG + " ", "as in the option \"$1\" set to "),
          rule("pass " + FLAG + " (?:FILE|DATA)", "set the option \"$1\""),
          rule("pass (?!--decimal)" + FLAG + " ", "set the option \"$1\" to "),
          rule("pass (?!--decimal )" + FLAG, "set the option \"$1\""),
          rule("the " + FLAG, "the $1"),
          rule(FLAG + "(?: FILE| DATA)?", "the option \"$1\""));

  private record Rule(Pattern pattern, String replacement) {}

  private JavaTerms() {}

  /** Returns what the work returns, and rewords what it throws. */
  public static <T> T call(Supplier<T> work) {
    try {
      return work.get();
    } catch (LeafcastException failure) {
      throw reworded(failure);
    }
  }

  /** The same for work that returns nothing. */
  public static void run(Runnable work) {
    call(
        () -> {
          work.run();
          return work;
        });
  }

  /** The failure with the same cause and stack, and still a wrong call if it was one. */
  public static LeafcastException reworded(LeafcastException failure) {
    String message = reworded(String.valueOf(failure.getMessage()));
    if (message.equals(failure.getMessage())) {
      return failure;
    }
    LeafcastException reworded =
        failure instanceof WrongCallException
            ? new WrongCallException(message)
            : new LeafcastException(message, failure.getCause());
    reworded.setStackTrace(failure.getStackTrace());
    return reworded;
  }

  /** A listener that rewords notes and warnings, and passes them on. */
  public static ProgressListener reworded(ProgressListener listener) {
    return new ProgressListener() {
      @Override
      public void note(String message) {
        listener.note(reworded(message));
      }

      @Override
      public void warning(String message) {
        listener.warning(reworded(message));
      }

      @Override
      public void progress(String stage, int steps) {
        listener.progress(stage, steps);
      }
    };
  }

  /** The message in the Java API's terms. */
  public static String reworded(String message) {
    if (!message.contains("--") && !message.toLowerCase(Locale.ROOT).contains("leafcast")) {
      return message;
    }
    List<Matcher> matchers =
        RULES.stream()
            .map(rule -> rule.pattern().matcher(message).useTransparentBounds(true))
            .toList();
    var text = new StringBuilder();
    for (int at = 0; at < message.length(); ) {
      int rule = 0;
      while (rule < matchers.size()
          && !matchers.get(rule).region(at, message.length()).lookingAt()) {
        rule++;
      }
      if (rule == matchers.size()) {
        text.append(message.charAt(at++));
      } else {
        text.append(filledIn(RULES.get(rule).replacement(), matchers.get(rule)));
        at = matchers.get(rule).end();
      }
    }
    return text.toString();
  }

  private static String filledIn(String replacement, MatchResult found) {
    return GROUP
        .matcher(replacement)
        .replaceAll(
            group -> Matcher.quoteReplacement(found.group(Integer.parseInt(group.group(1)))));
  }

  /** A rule that begins or ends with a word matches only whole words, and never part of a path. */
  private static Rule rule(String pattern, String replacement) {
    String before = pattern.matches("[-\\w].*") ? "(?<![^\\s(])" : "";
    String after = pattern.matches(".*[\\w)]") ? "(?![\\w-]|\\.\\w)" : "";
    return new Rule(Pattern.compile(before + "(?:" + pattern + ")" + after), replacement);
  }
}
