; What the instrument's own unit generators share.
;
; They read `pitch` once a tick. It is a quarter of the relative change: of frequency for an
; oscillator, and of period for a waveguide.

; Moves an X state a step towards the X parameter before it, at the rate in y1. Leaves it in a.
smooth  macro
        move    x:(r0)+,x0
        move    x:(r0),x1
        tfr     x1,a
        mac     x0,y1,a
        macr    -x1,y1,a
        move    a,x:(r0)+
        endm

; A 48-bit quantity that follows the pitch signal: base + 2 * (pitch * swing) * swing_scale.
; Two factors give a precise product at any size.
pitched_arguments macro base
        input   pitch,x
        parameter x,swing
        parameter x,swing_scale
        parameter l,base
        endm

; Leaves that quantity in a. `beside` is a move that has nothing to wait for.
pitched macro   beside
        move    y:(r4)+,r5
        move    x:(r0)+,y0
        move    x:(r5),x0
        mpyr    x0,y0,b         x:(r0)+,y0
        move    l:(r2)+,a
        move    b,x0
        mac     x0,y0,a         beside
        endm

; The two plain inner loops of `oscillator`. b is the phase, y the increment, n1 the mask and n7 the depth.
interpolating macro modulation
        move    n7,x1
        do      #16,_end
        if      @scp("modulation","none")
        tfr     b,a             n1,x0
        else
        tfr     b,a             x:(r1)+,x0
        if      @scp("modulation","phase")
        mac     x1,x0,a         n1,x0
        else
        mac     x1,x0,b         n1,x0
        endif
        endif
        and     x0,a            n3,x0
        add     x0,a
        add     y,b             a1,r5
        interpolate y,'x:(r3)+,x0'
        move    a,x1
        mpyr    x1,x0,a         n7,x1
        move    a,out:(r6)+
_end
        endm

truncating macro modulation
        move    n1,x0
        do      #16,_end
        if      @scp("modulation","none")
        and     x0,b
        add     y,b             b1,n5
        move    x:(r3)+,x0
        endif
        if      @scp("modulation","phase")
        tfr     b,a             x:(r1)+,x0
        add     y,b             n7,x1
        mac     x1,x0,a         n1,x0
        and     x0,a
        move    a1,n5
        move    x:(r3)+,x0
        endif
        if      @scp("modulation","frequency")
        and     x0,b            x:(r1)+,x0
        move    n7,x1
        mac     x1,x0,b         b1,n5
        add     y,b             x:(r3)+,x0
        endif
        move    y:(r5+n5),x1
        mpyr    x1,x0,a         n1,x0
        move    a,out:(r6)+
_end
        endm

; An oscillator: out = amplitude * wave[phase]. The phase counts entries, of which the wave has
; mask + 1; an interpolating oscillator needs the first again after them.
;
; `modulation` is none, phase or frequency. Its input, times `depth` entries, is added to the phase
; for one sample or for good.
oscillator macro modulation,interpolates
        oscillator_arguments modulation
        oscillator_begin modulation,interpolates
        oscillator_loop modulation,interpolates
        move    b10,l:(r2)+
        endm

oscillator_arguments macro modulation
        pitched_arguments increment
        output  out
        input   amplitude,x
        table   wave,y
        parameter x,mask
        state   l,phase
        if      !@scp("modulation","none")
        input   in,x
        parameter x,depth
        endif
        endm

oscillator_begin macro modulation,interpolates
        pitched 'y:(r4)+,r6'
        move    y:(r4)+,r3
        if      interpolates
        move    y:(r4)+,n3
        else
        move    y:(r4)+,r5
        endif
        move    x:(r0)+,n1
        move    a1,y1
        move    a0,y0
        move    l:(r2),b
        if      !@scp("modulation","none")
        move    y:(r4)+,r1
        move    x:(r0)+,n7
        endif
        endm

oscillator_loop macro modulation,interpolates
        if      interpolates
        interpolating modulation
        else
        truncating modulation
        endif
        endm

; A circular buffer of mask + 1 words, read at a fractional distance through an allpass filter.
;
; `delay` counts samples. The allpass coefficient is a parabola in its fraction, which the host fits
; so that the loop is in tune. Reading the allpass's older input from the buffer, rather than keeping
; it, lets the distance cross a whole number without a click.
waveguide_arguments macro
        pitched_arguments delay
        output  out,x
        input   in,x
        cursor  line,y
        parameter x,mask,1
        parameter x,allpass_curve
        parameter x,allpass_slope
        parameter x,allpass_base
        endm

ALLPASS equ     TEMP                            ; the coefficient
OLDER   equ     TEMP+1                          ; the allpass's last input

; Sets r5 to write the buffer, r7 to read it, r1 to the input and r6 to the output.
waveguide_begin macro
        pitched 'y:(r4)+,r6'
        move    y:(r4)+,r1
        move    y:(r4),r5
        move    x:(r0)+,x1
        move    x1,m5
        move    x1,m7
        move    #>1,x0
        cmp     x0,a                            ; keep the distance within the buffer
        tlt     x0,a
        cmp     x1,a
        tgt     x1,a
        move    r5,r7
        move    a1,n7
        move    a0,a1
        lsr     a               (r7)-n7
        move    a1,y0
        move    x:(r0)+,x0
        move    x:(r0)+,a
        macr    x0,y0,a         (r7)-
        move    a,x0
        move    x:(r0)+,a
        macr    x0,y0,a         y:(r7)+,x0
        move    a,x:<ALLPASS
        move    x0,x:<OLDER
        endm

; Reads the buffer into b. y1 holds the last result, and has to be given this one.
waveguide_read macro
        move    x:<OLDER,b
        move    x:<ALLPASS,x0
        mac     -x0,y1,b        y:(r7)+,y1
        macr    x0,y1,b         y1,x:<OLDER
        endm

waveguide_end macro
        move    r5,y:(r4)+
        move    #-1,m5
        move    m5,m7
        endm
