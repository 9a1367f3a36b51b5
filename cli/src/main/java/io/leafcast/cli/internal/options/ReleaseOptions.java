package io.leafcast.cli.internal.options;

import io.leafcast.modeltopic.internal.entries.ReleaseHistory;
import io.leafcast.modeltopic.internal.listing.VersionListing;
import io.leafcast.modeltopic.internal.publish.Publisher;
import io.leafcast.options.internal.KafkaOptions;
import java.util.function.Function;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The options of every command that reads or writes the model topic. */
public final class ReleaseOptions {
  @Spec(Spec.Target.MIXEE)
  CommandSpec spec;

  @Option(names = "--json", description = "Print the result as JSON.")
  public boolean json;

  @Mixin public KafkaOptions kafka;

  public Publisher open() {
    return new Publisher(kafka.deployment());
  }

  /** Makes a release, and prints it. */
  public void release(Function<Publisher, ReleaseHistory.Released> making) {
    try (Publisher publisher = open()) {
      ReleaseHistory.Released released = making.apply(publisher);
      spec.commandLine()
          .getOut()
          .println(json ? VersionListing.json(released) : VersionListing.describe(released));
    }
  }
}
