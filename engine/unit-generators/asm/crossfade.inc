; Changing a table under a note. A unit generator reads `old_share` of its old table and the rest
; of its new one, and that share falls by `share_step` in each tick. Once it is 0, a branch leaves
; all of this out.
;
; The sink serves as a tick of scratch memory, since nothing else reads it.

GAP     equ     TEMP+2                          ; from the new table to the old
NEW     equ     TEMP+3                          ; a sample of the new table

; These come last among the X and the Y arguments.
crossfade_arguments macro old_table
        table   old_table,y
        state   x,old_share
        parameter x,share_step
        endm

; Keeps the distance from the new table, which is in x0, to the old. Fills the sink in X with each
; sample's share, and points r2 at it, keeping r2's own value in n2. Uses both accumulators and x.
crossfade_begin macro
        move    y:(r4)+,a
        sub     x0,a            r2,n2
        move    a1,x:<GAP
        move    x:(r0)+,b
        tfr     b,a             x:(r0)-,x0
        sub     x0,a            #0,x0
        tlt     x0,a
        move    a,x:(r0)+
        sub     b,a             (r0)+
        move    a,x0
        move    #1.0/16,x1
        mpy     x1,x0,a         #SINK,r2
        add     a,b
        do      #16,_end
        add     a,b             b,x:(r2)+
_end
        move    #SINK,r2
        endm

; Passes over the arguments instead.
crossfade_skip macro
        move    x:(r0)+,x0      y:(r4)+,a
        move    (r0)+
        endm

; Leaves in a the mix of both tables at the new table's address in a, by the share at r2.
; `beside` is a move to do along with the last step.
crossfade macro interpolates,beside
        move    x:<GAP,x0
        add     x0,a            a1,r5
        move    a1,r7
        if      interpolates
        interpolate y,'y:(r7)+,x1'
        tfr     x1,a            a,x:<NEW
        mac     -x1,x0,a        y:(r7),x1
        macr    x1,x0,a         x:(r2),x0
        move    a,x1
        mpy     x1,x0,a         x:<NEW,x1
        else
        move    x:(r2),x0
        move    y:(r7),x1
        mpy     x1,x0,a         y:(r5),x1
        endif
        add     x1,a
        macr    -x1,x0,a        beside
        endm

; For a new table that is longer than the last: doubles the phase at r2, `doublings` times, and
; leaves it in b. `doublings` is 0, 1 or 2, and is cleared.
double_phase macro
        move    l:(r2),b
        tfr     b,a
        asl     a
        btst    #0,x:(r0)
        tcs     a,b
        asl     a
        btst    #1,x:(r0)
        tcs     a,b
        clr     a               b10,l:(r2)
        move    a,x:(r0)+
        endm

; `oscillator` with a crossfade. `modulation` is none or phase.
;
; Phase modulation can make DC. While `dc_rate` is not 0, the wave's mean is taken out of it before
; the amplitude is applied, as DcBlock would.
crossfading_oscillator macro modulation,interpolates
_modulated equ  @scp("modulation","phase")
        oscillator_arguments modulation
        if      _modulated
        parameter x,dc_rate
        state   l,mean
        endif
        state   x,doublings
        crossfade_arguments old_wave

        oscillator_begin modulation,interpolates
        if      _modulated
        move    x:(r0)+,x0
        move    x0,x:<TEMP
        endif
        move    (r0)+
        move    x:(r0),a
        if      _modulated
        add     x0,a
        else
        tst     a
        endif
        jeq     _plain

        if      !interpolates
        move    r5,n3
        endif
        move    (r0)-
        double_phase
        move    n3,x0
        crossfade_begin
        move    n2,r5
        nop
        move    l:(r5),b
        do      #16,_mixed
        if      _modulated
        move    n7,x1
        tfr     b,a             x:(r1)+,x0
        mac     x1,x0,a         n1,x0
        else
        tfr     b,a             n1,x0
        endif
        and     x0,a            n3,x0
        add     x0,a
        add     y,b
        if      _modulated
        crossfade interpolates
        move    a,x:(r2)+
        else
        crossfade interpolates,'x:(r3)+,x0'
        move    a,x1
        mpyr    x1,x0,a         (r2)+
        move    a,out:(r6)+
        endif
_mixed
        move    n2,r2
        move    #SINK,r1
        move    b10,l:(r2)+
        if      _modulated
        move    l:(r2),b
        move    x:<TEMP,y0
        do      #16,_blocked
        move    x:(r1)+,x1
        move    x:(r3)+,x0      b,y1
        mpy     x1,x0,a
        macr    -y1,x0,a
        mac     x1,y0,b         a,out:(r6)+
        mac     -y1,y0,b
_blocked
        move    b,l:(r2)+
        endif
        jmp     _done

_plain  crossfade_skip
        oscillator_loop modulation,interpolates
        move    b10,l:(r2)+
        if      _modulated
        move    (r2)+
        endif
_done
        endm
