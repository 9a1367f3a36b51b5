/** The settings of a scorer that you attach to your own stream. */
@NullMarked
package io.leafcast.scorer;

import org.jspecify.annotations.NullMarked;
