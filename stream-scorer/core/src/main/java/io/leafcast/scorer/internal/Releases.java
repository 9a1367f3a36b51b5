package io.leafcast.scorer.internal;

import io.leafcast.modeltopic.internal.Choice;

/** Says which model scores an event of a given time, and waits until that can be known. */
public interface Releases {
  Choice choose(long eventTime, boolean brokerStamped) throws InterruptedException;
}
