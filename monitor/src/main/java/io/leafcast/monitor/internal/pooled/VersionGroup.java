package io.leafcast.monitor.internal.pooled;

/**
 * What is pooled together: one version, or all that were learnt on its trees and are neither in use
 * nor were ever on trial. A learner may release hundreds of those in a day.
 */
public record VersionGroup(int version, boolean areLearnt) {
  public static VersionGroup of(int version) {
    return new VersionGroup(version, false);
  }
}
