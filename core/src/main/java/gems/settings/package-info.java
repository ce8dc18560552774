/**
 * Every setting, declared once with its default, check and help.
 *
 * <p>May use: data.
 */
package gems.settings;
