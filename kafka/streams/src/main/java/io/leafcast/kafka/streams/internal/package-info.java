/** Runs an exactly-once Kafka Streams instance, for the scorer and the monitor. */
@NullMarked
package io.leafcast.kafka.streams.internal;

import org.jspecify.annotations.NullMarked;
