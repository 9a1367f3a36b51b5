/** An event and its fields, whatever its encoding. */
@NullMarked
package io.leafcast.schemas.internal.event;

import org.jspecify.annotations.NullMarked;
