/** A small client of Confluent's Schema Registry API. */
@NullMarked
package io.leafcast.schemas.internal.registry;

import org.jspecify.annotations.NullMarked;
