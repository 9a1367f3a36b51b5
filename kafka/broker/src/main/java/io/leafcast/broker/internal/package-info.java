/** A real Kafka broker inside this JVM. */
@NullMarked
package io.leafcast.broker.internal;

import org.jspecify.annotations.NullMarked;
