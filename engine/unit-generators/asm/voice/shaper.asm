; Shaper: Tablooki less its DC, out = curve[half + half * in] - means[half + half * drive].
;
; `curve` has 2 * half + 1 entries, and as many follow it: the mean of what comes out for a sine of
; each level. `drive` is that level, and is read at both ends of the tick.

        include 'crossfade.inc'
        output  out
        input   in,x
        input   drive,x
        table   curve,y
        parameter x,half
        crossfade_arguments old_curve

; Leaves in a the table whose middle is in y1, at x0.
look_up macro   crossfades,beside
        tfr     y1,a
        mac     x0,y0,a
        if      crossfades
        crossfade 1,"beside"
        else
        move    a1,r5
        interpolate y,"beside"
        endif
        endm

; The means go to the sink in Y, as a straight line.
samples macro   crossfades
        move    n3,b
        add     y0,b            #>1,x0
        move    b1,n1
        move    #15,n3
        add     y0,b
        add     y0,b
        add     x0,b            x:(r3)+n3,x0
        move    b1,y1
        look_up crossfades
        tfr     a,b             x:(r3),x0
        if      crossfades
        move    #SINK+15,r2
        endif
        look_up crossfades
        sub     b,a             #1.0/15,x1
        move    a,x0
        mpy     x1,x0,a         #SINK,r3
        if      crossfades
        move    #SINK,r2
        endif
        move    n1,y1
        do      #16,_line
        add     a,b             b,y:(r3)+
_line
        move    #SINK,r3
        do      #16,_end
        move    x:(r1)+,x0
        look_up crossfades,'y:(r3)+,x0'
        if      crossfades
        sub     x0,a            (r2)+
        else
        sub     x0,a
        endif
        move    a,out:(r6)+
_end
        endm

        move    y:(r4)+,r6
        move    y:(r4)+,r1
        move    y:(r4)+,r3
        move    y:(r4)+,n3
        move    x:(r0)+,y0
        move    x:(r0),a
        tst     a
        jeq     _plain
        move    n3,x0
        crossfade_begin
        samples 1
        move    n2,r2
        jmp     _done
_plain  crossfade_skip
        samples 0
_done
