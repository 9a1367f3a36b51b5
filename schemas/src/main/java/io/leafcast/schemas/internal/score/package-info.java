/** A score and its flags, whatever its encoding. */
@NullMarked
package io.leafcast.schemas.internal.score;

import org.jspecify.annotations.NullMarked;
