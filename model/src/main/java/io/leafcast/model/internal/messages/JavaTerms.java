package io.leafcast.model.internal.messages;

import static java.util.Map.entry;

import io.leafcast.LeafcastException;
import io.leafcast.ProgressListener;
import io.leafcast.WrongCallException;
import java.util.Map;
import java.util.Objects;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Rewords messages for Java callers. A message is written once, in terms of the command's flags and
 * subcommands. Every public method runs its work through this class, which puts the Java API's
 * names in their place. A user's own text, which messages put in quotes, is left as it is.
 */
public final class JavaTerms {
  /** The subcommands, and the flags that are not options of the same name in Java. */
  private static final Map<String, String> NAMES =
      Map.ofEntries(
          entry("leafcast train", "Trainer"),
          entry("leafcast train --out", "Model.save"),
          entry("leafcast train --help", "the manual"),
          entry("leafcast import", "ModelImporter"),
          entry("leafcast inspect", "Model.describeColumns"),
          entry("leafcast enrich", "the enricher"),
          entry("leafcast broker", "TestBroker"),
          entry("leafcast send --warm-up", "a warm-up from the command line"),
          entry("leafcast publish MODEL", "ModelTopic.publish"),
          entry("leafcast models list", "ModelTopic.versions"),
          entry("leafcast models promote", "ModelTopic.promote"),
          entry("leafcast models rollback --trees", "ModelTopic.rollBackTrees"),
          entry("LEAFCAST_JAVA_OPTS=", "the JVM option "),
          entry("leafcast run", "Pipeline"),
          entry("LEAFCAST_TOKEN or with --token-file", "ServeOptions.token"),
          entry("--timeout", "the timeout"),
          entry("leafcast settings set", "ModelTopic.changeSettings"),
          entry("leafcast doctor", "the command doctor"),
          entry("leafcast learn resume", "the command learn resume"),
          entry("leafcast models judge", "the command models judge"),
          entry("--unlabelled", "withUnlabelled"),
          entry("--second-label", "withSecondLabel"),
          entry("--without-leaves", "withoutLeaves"),
          entry("--force", "Rollout.force"),
          entry("--allow-cold", "Rollout.allowCold"),
          entry("--label-wait", "withLabelWait"),
          entry("--verbose", "the cause"),
          entry("--bootstrap-servers", "bootstrap.servers"),
          entry("--kafka-config", "the Kafka settings"),
          entry("--name", "the name"),
          entry("--at", "the time"),
          entry("--canary", "the canary's percent"),
          entry("--gate", "the gate"),
          entry("--reasons", "the count of reasons"),
          entry("--enriched", "the enriched events"),
          entry("--models-topic", "withModelsTopic"),
          entry("--schema-registry", "withSchemaRegistry"),
          entry("--event-root", "withEventRoot"),
          entry("--id-field", "withIdField"),
          entry("--id-from-key", "withIdFromKey"),
          entry("--with-features", "withFeatures"));

  /** Quoted text or another tool's command; or else a whole name or flag, never part of a path. */
  private static final Pattern TERM =
      Pattern.compile(
          "\"[^\"]*\"|kafka-[a-z-]+\\.sh .*|(?<![^\\s(])(?<lead>pass |as in |the )?(?<term>"
              + String.join("|", new TreeSet<>(NAMES.keySet()).descendingSet())
              + "|--[a-z][a-z-]*)(?:(?<==)|(?![\\w-]|\\.\\w))");

  /** What follows a flag that is given a value, where the sentence does not simply go on. */
  private static final Pattern VALUE = Pattern.compile(" (?!(?:if|or|and|to|for|with|where) ).*");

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
    Matcher found = TERM.matcher(message);
    var text = new StringBuilder();
    while (found.find()) {
      String lead = Objects.requireNonNullElse(found.group("lead"), "");
      String term = found.group("term");
      String java =
          term == null ? found.group() : inJava(lead, term, message.substring(found.end()));
      found.appendReplacement(text, Matcher.quoteReplacement(java));
    }
    return found.appendTail(text).toString();
  }

  private static String inJava(String lead, String term, String rest) {
    String name = NAMES.get(term);
    if (name != null) {
      return lead.equals("pass ") && name.startsWith("with")
          ? "call " + name + (VALUE.matcher(rest).matches() ? " with" : "")
          : lead + name;
    }
    if (lead.equals("the ")) {
      return lead + term.substring(2);
    }
    boolean isOff = term.startsWith("--no-");
    String option = "the option \"" + term.replaceFirst("--(no-)?", "") + "\"";
    boolean hasValue =
        lead.isEmpty() ? rest.matches(" (\\d|[^;]+ keeps).*") : VALUE.matcher(rest).matches();
    String value = isOff ? " to false" : hasValue ? " to" : "";
    return lead.equals("pass ")
        ? "set " + option + value
        : lead + option + (value.isEmpty() ? "" : " set" + value);
  }
}
