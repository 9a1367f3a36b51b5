/** The exceptions and the progress listener that Leafcast's modules share. */
@NullMarked
package io.leafcast;

import org.jspecify.annotations.NullMarked;
