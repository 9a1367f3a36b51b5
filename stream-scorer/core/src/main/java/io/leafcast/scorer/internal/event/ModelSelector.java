package io.leafcast.scorer.internal.event;

import io.leafcast.modeltopic.internal.follow.ModelSelection;

/** Says which model scores an event of a given time, and waits until that can be known. */
public interface ModelSelector {
  ModelSelection choose(long eventTime, boolean brokerStamped) throws InterruptedException;
}
