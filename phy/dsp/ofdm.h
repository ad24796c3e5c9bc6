/* The part of <relaysim/ofdm.h> that plugins do not need. */
#ifndef RS_PHY_DSP_OFDM_H
#define RS_PHY_DSP_OFDM_H

#include <relaysim/ofdm.h>

/* The DFT's own block, to be filled just before rs_dft_convolve. */
rs_sample *rs_dft_block(rs_dft *dft);

/* The circular convolution of that block with the taps of an rs_frequency_response. It lasts until
 * the DFT's next use. */
const rs_sample *rs_dft_convolve(rs_dft *dft, const rs_sample *response);

#endif
