package io.leafcast.cli.internal.options;

import picocli.CommandLine.Option;

/** Where a command's HTTP server listens. */
public final class HostOption {
  @Option(
      names = "--host",
      paramLabel = "ADDRESS",
      defaultValue = "${env:LEAFCAST_HOST:-127.0.0.1}",
      description =
          "The address for --port; 0.0.0.0 for all. There is no login. Default: 127.0.0.1.")
  public String address;
}
