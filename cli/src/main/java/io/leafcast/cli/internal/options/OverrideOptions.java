package io.leafcast.cli.internal.options;

import io.leafcast.ProgressListener;
import io.leafcast.modeltopic.internal.checks.Overrides;
import io.leafcast.modeltopic.internal.publish.Publisher;
import io.leafcast.modeltopic.internal.publish.Releases;
import picocli.CommandLine.Option;

/** The options that waive a check of a release. */
public final class OverrideOptions {
  @Option(
      names = "--force",
      description = "Publish it even if it does not suit the latest events or the live label.")
  boolean force;

  @Option(
      names = "--allow-cold",
      description = "Make it live even if its new history features span less than their windows.")
  boolean allowCold;

  public Releases releases(Publisher publisher, ProgressListener listener) {
    return new Releases(publisher, new Overrides(force, allowCold, listener));
  }
}
