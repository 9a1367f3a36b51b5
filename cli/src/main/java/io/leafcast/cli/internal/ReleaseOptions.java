package io.leafcast.cli.internal;

import io.leafcast.modeltopic.internal.History;
import io.leafcast.modeltopic.internal.Listing;
import io.leafcast.modeltopic.internal.Publisher;
import io.leafcast.options.internal.KafkaOptions;
import java.util.function.Function;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The options of every command that reads or writes the model topic. */
final class ReleaseOptions {
  @Spec(Spec.Target.MIXEE)
  CommandSpec spec;

  @Option(names = "--json", description = "Print the result as JSON.")
  boolean json;

  @Mixin KafkaOptions kafka;

  Publisher open() {
    return new Publisher(kafka.cluster(), kafka.topics());
  }

  /** Makes a release, and prints it. */
  void release(Function<Publisher, History.Released> making) {
    try (Publisher publisher = open()) {
      History.Released released = making.apply(publisher);
      spec.commandLine()
          .getOut()
          .println(json ? Listing.json(released) : Listing.describe(released));
    }
  }
}
